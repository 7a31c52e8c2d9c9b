"""Running one chapter in a process of its own: `python -m fertlib._engine JOB RESULT`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from fertlib._engine.cells import Cell
from fertlib._engine.parameters import Choices
from fertlib._engine.run import run

job = json.loads(Path(sys.argv[1]).read_bytes())
done = run([Cell(**cell) for cell in job["cells"]], Choices(**job["choices"]).to_run())
Path(sys.argv[2]).write_text(json.dumps([asdict(cell) for cell in done]), encoding="utf-8")
