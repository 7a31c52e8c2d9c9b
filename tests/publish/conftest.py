import shutil
from pathlib import Path

import pytest

from fertlib._base._paths import ROOT
from fertlib._publish.chapters import Book

TOC = """format: jb-book
root: book/index
parts:
  - caption: A part
    numbered: 1
    chapters:
      - file: book/part/sample
"""


@pytest.fixture(scope="module")
def make_book(tmp_path_factory):
    """Makes a book of one chapter, with the real book's configuration."""

    def make():
        root = tmp_path_factory.mktemp("book")
        shutil.copy(ROOT / "_config.yml", root)
        shutil.copytree(ROOT / "book" / "_static", root / "book" / "_static")
        (root / "book" / "part").mkdir()
        shutil.copy(Path(__file__).with_name("sample.md"), root / "book" / "part")
        (root / "book" / "index.md").write_text("# Front page\n")
        (root / "_toc.yml").write_text(TOC)
        return Book(root)

    return make
