"""Readying Pyodide for the chapters. The worker calls `prepare` before anything else."""

import gc
import sys
from importlib import import_module, invalidate_caches
from types import ModuleType
from typing import Any


class ScipyNeeded(BaseException):
    """Ends a run, for the worker to load scipy and start again. `except Exception` lets it by."""


class _Scipy(ModuleType):
    """Stands for scipy, which doubles the download and which many runs never use."""

    def __getattr__(self, name: str) -> Any:
        if sys.modules.get("scipy") is not self:
            return getattr(import_module("scipy"), name)
        if name.startswith("__") and name not in ("__path__", "__version__"):
            raise AttributeError(name)
        raise ScipyNeeded


def prepare(has_scipy: bool) -> None:
    """Set Python up for speed, and stand in for scipy unless it has been loaded."""
    # Importing makes millions of objects that all stay, and looking for garbage among them is slow.
    gc.set_threshold(200_000, 20, 20)
    if not has_scipy:
        sys.modules["scipy"] = _Scipy("scipy")


def scipy_loaded() -> None:
    """Make way for the real scipy."""
    del sys.modules["scipy"]
    invalidate_caches()
