"""A Jupyter kernel that runs this very Python, whatever kernels the user has registered."""

import json
import os
import sys
from pathlib import Path

KERNEL = "fertlib"


def cores() -> int:
    """How many kernels can run side by side."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def register(jupyter: Path) -> Path:
    """Write the kernel's specification under the folder `jupyter`. Return its kernels folder."""
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {
        "display_name": KERNEL,
        "language": "python",
        "argv": [*launch, "--HistoryManager.enabled=False", "--log-level=CRITICAL"],
        # Kernels run side by side and fill the cores, so threads within one would only compete.
        "env": {"IPYTHONDIR": str(jupyter), "OPENBLAS_NUM_THREADS": "1"},
    }
    (jupyter / "kernels" / KERNEL).mkdir(parents=True)
    (jupyter / "kernels" / KERNEL / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    return jupyter / "kernels"
