"""Executing a chapter as the build does, for tests of what its page says."""

import re
import tempfile
from dataclasses import dataclass
from html import unescape
from pathlib import Path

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
    given = [(key, str(value)) for key, value in parameters.items()]
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        jobs = site._jobs([book.chapter(name)], given, None, out)
        with site._workspace(out) as work:
            ran = site._chapters(jobs, execute_all(jobs, work, lambda message: None))
            stage.stage_chapters(book, ran, work / "site")
    pieces, charts = [], []
    for cell in ran[0][1]:
        if cell.kind == "text" and not cell.skipped:
            pieces.append(fill(cell.source, cell.values))
        for output in cell.outputs:
            data = output.get("data", {})
            charts += [spec for kind, spec in data.items() if "vegalite" in kind]
            html = data.get("text/html", "").replace("</tr>", "\n")
            plain = data.get("text/markdown") or data.get("text/plain") or output.get("text", "")
            pieces.append(unescape(re.sub(r"(<[^>]+>)+", " ", html)) or plain)
    return Reading("\n\n".join(pieces), charts)
