"""A chapter as the notebook that Jupyter Book turns into a page, or into a page's template."""

import re
from collections.abc import Callable, Mapping, Sequence

from fertlib._engine import download, outputs, references
from fertlib._engine.cells import Cell, Output, displayed
from fertlib._engine.markup import fill
from fertlib.errors import BuildError


def for_site(
    cells: Sequence[Cell],
    labels: Mapping[str, str],
    address: str,
    alone: Mapping[str, str] | None = None,
) -> str:
    """Prose with its values in place, and outputs as HTML.

    `alone` gives the titles of the book's pages when this one is built without them.
    """
    name = address.rpartition("/")[2]

    def link(role: re.Match[str]) -> str:
        kind, content = role.groups()
        if kind == "numref":
            if content not in labels:
                raise BuildError(f"{address} refers to {content}, but shows no such figure.")
            return f'<a href="#{outputs.anchor(name, labels[content])}">{labels[content]}</a>'
        if alone is not None and kind == "doc":
            return references.title(content, address, alone)
        if alone is not None and kind == "term":
            return references.parts(content)[0] or content
        return role[0]

    return _staged(
        [cell for cell in cells if not cell.skipped],
        lambda cell: fill(references.ROLE.sub(link, cell.source), cell.values),
        address,
        "index" if alone is not None else address,
    )


def template(cells: Sequence[Cell], address: str) -> str:
    """Every section of the chapter, with an empty element wherever a result will go."""

    def link(role: re.Match[str]) -> str:
        return f'<a data-figure="{role[2]}"></a>' if role[1] == "numref" else role[0]

    def text(cell: Cell) -> str:
        # The digit makes Sphinx turn the quotation marks around a slot the right way.
        slots = [f'<span data-slot="{cell.id}.{i}">0</span>' for i in range(len(cell.expressions))]
        return fill(references.ROLE.sub(link, cell.source), slots)

    return _staged(cells, text, address, address)


def _staged(cells: Sequence[Cell], text: Callable[[Cell], str], address: str, page: str) -> str:
    name = address.rpartition("/")[2]
    staged = []
    for cell in cells:
        if cell.kind == "text":
            staged.append(download.markdown_cell(text(cell)))
        elif cell.kind == "code":
            shown = [found for output in cell.outputs for found in _as_html(output, name)]
            # Each tag becomes a class, by which the page's scripts find the cell.
            staged.append(download.code_cell(cell.source, shown, tags=[*cell.tags, cell.id]))
    # Under the title, a link to the notebook that the site puts in place of this page's source.
    offer = (
        f'<p class="fertlib-download"><a href="{"../" * page.count("/")}_sources/{page}.ipynb" '
        f'download="{name}.ipynb">Download this page as a notebook</a></p>'
    )
    if address != "index":
        title = staged[0]["source"]
        staged[0]["source"] = re.sub(r"(?m)^# .*", rf"\g<0>\n\n{offer}\n", title, count=1)
    return download.notebook(staged)


def _as_html(output: Output, name: str) -> list[Output]:
    html = outputs.as_html(output, name)
    return [output] if html is None else [displayed({"text/html": html})] if html else []
