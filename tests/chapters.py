"""Executing a chapter as the build does, for tests of what its page says."""

import re
import tempfile
from dataclasses import dataclass
from html import unescape
from pathlib import Path

from fertlib._publish.prepare import finished

from fertlib._engine.markup import fill
from fertlib._publish import site, stage
from fertlib._publish.chapters import Book
from fertlib._publish.execute import execute_all


@dataclass
class Reading:
    text: str  # Prose, captions, notes, tables and printed output, without the code.
    charts: list  # The Vega-Lite specs.


def read(name, **parameters):
    book = Book()
    page = book.chapter(name)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        jobs = site._jobs([page], [(key, str(value)) for key, value in parameters.items()], out)
        with site._workspace(out) as work:
            notebooks = execute_all(jobs, work, lambda message: None)
            stage.stage_chapters(book, jobs, notebooks, work / "site")
    pieces, charts = [], []
    for cell in finished(notebooks[page.address], ""):
        about = cell.metadata["fertlib"]
        if cell.cell_type == "markdown" and not about["skipped"]:
            pieces.append(fill(cell.source, about["values"]))
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            charts += [spec for kind, spec in data.items() if "vegalite" in kind]
            html = data.get("text/html", "").replace("</tr>", "\n")
            plain = data.get("text/markdown") or data.get("text/plain") or output.get("text", "")
            pieces.append(unescape(re.sub(r"(<[^>]+>)+", " ", html)) or plain)
    return Reading("\n\n".join(pieces), charts)
