"""Where the book and its data are: inside an installed wheel, or beside the package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
BOOK = ROOT / "book"
DATA = ROOT / "data"
