"""What the built site holds, read without a browser."""

import re
import subprocess
import sys
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from fertlib._base._paths import ROOT
from fertlib._engine.cells import VEGA_LITE
from fertlib._publish.chapters import Book
from fertlib.cli import main

pytestmark = [pytest.mark.book, pytest.mark.xdist_group("site")]

RAW_MYST = re.compile(r"(```|:::)\{[\w-]+\}|(?<!`)\{[a-z:]+\}`|^\([\w-]+\)=$|\$\$ \(", re.MULTILINE)


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def test_no_internal_link_is_dead_or_leaves_the_sub_path(out):
    site = (out / "html").resolve()
    dead = []
    for page in [path for path in site.rglob("*.html") if "_static" not in path.parts]:
        for tag in parsed(page).select("[href], [src]"):
            link = urlsplit(tag.get("href", tag.get("src")))
            if link.scheme:
                continue
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            found = target.is_file() and target.is_relative_to(site)
            if not found or (link.fragment and not parsed(target).find(id=unquote(link.fragment))):
                dead.append((page.name, link.geturl()))
    assert dead == []


def test_pages_are_light_and_hold_no_path_of_the_building_machine(out):
    for path in [*(out / "html").rglob("*.html"), *(out / "html").rglob("*.ipynb")]:
        text = path.read_text(encoding="utf-8")
        assert path.suffix == ".ipynb" or path.stat().st_size < 1_500_000, path
        assert not any(str(folder) in text for folder in [ROOT, out, sys.prefix]), path


@pytest.mark.parametrize("page", Book().chapters, ids=lambda page: page.name)
def test_a_downloaded_notebook_is_plain_and_papermill_gives_the_same(out, page, tmp_path):
    download = out / "html" / "_sources" / f"{page.address}.ipynb"
    notebook = nbformat.read(download, 4)
    nbformat.validate(notebook)
    assert not [cell.source for cell in notebook.cells if RAW_MYST.search(cell.source)]
    command = [sys.executable, "-m", "papermill", "--no-progress-bar", download, "again.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr

    def prose(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [o.data["text/markdown"] for o in outputs if "text/markdown" in o.get("data", {})]

    def charts(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [o.data[VEGA_LITE] for o in outputs if VEGA_LITE in o.get("data", {})]

    # The download holds the engine's outputs, so this sets the engine beside a real kernel.
    again = nbformat.read(tmp_path / "again.ipynb", 4)
    assert prose(again) == prose(notebook)
    assert charts(again) == charts(notebook)


def test_the_pdf_has_every_chapter_with_its_charts_and_maths(has_chromium, out):
    assert main(["build", "--pdf", "--out", str(out)]) == 0
    text = "".join(page.extract_text() for page in PdfReader(out / "pdf" / "fertlib.pdf").pages)
    squeezed = re.sub(r"\W", "", text.replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff"))
    for page in Book().pages:
        assert re.sub(r"\W", "", page.title) in squeezed
    assert "birthsperwoman" in squeezed  # An axis title.
    assert not re.search(r"\\(frac|lambda|int)\b", text)
