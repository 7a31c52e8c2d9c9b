"""An executed chapter as a notebook for JupyterLab and papermill, free of MyST."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fertlib._engine import references
from fertlib._engine.cells import KERNELSPEC, Cell, Output, about, displayed
from fertlib._engine.markup import GUARD, caption, fill
from fertlib.errors import BuildError

_DIRECTIVE = re.compile(r"(`{3,}|:{3,})\{([\w-]+)\}\s*(.*)")
_HEADINGS = {
    "admonition": "",
    "dropdown": "",
    "exercise": "Exercise",
    "important": "Important",
    "note": "Note",
    "solution-end": "",
    "solution-start": "Solution",
    "tip": "Tip",
    "warning": "Warning",
}
_HIDDEN = {"hide-input", "remove-input", "hide-cell", "remove-cell"}
_FOLDED = {"source_hidden": True}

_Stored = dict[str, Any]


def for_download(
    cells: Sequence[Cell], labels: Mapping[str, str], address: str, titles: Mapping[str, str]
) -> str:
    """Plain Markdown and code, with the outputs of this run.

    A paragraph that quotes a computed value, or that depends on what the data supports, becomes a
    folded cell that prints it. It is then still true after a rerun with other parameters.
    """

    def words(role: re.Match[str]) -> str:
        kind, content = role.groups()
        if kind == "doc":
            return references.title(content, address, titles)
        if kind == "eq":
            return f"({labels.get(content, content)})"
        if kind == "numref":
            return labels.get(content, "the figure or table")
        return references.parts(content)[0] or content

    def tag(equation: re.Match[str]) -> str:
        return f"\\tag{{{labels.get(equation[1], equation[1])}}}\n$$"

    result: list[_Stored] = []
    for cell in cells:
        if cell.kind == "text":
            text = references.ROLE.sub(words, plain_markdown(cell.source, address))
            result += _prose(references.EQUATION.sub(tag, text), cell)
        elif cell.kind == "code":
            result.append(_code(cell))
            if "parameters" in cell.tags:
                result.append(_numbering(labels))
    # A notebook cannot keep the reader's code from changing what follows, so nothing follows it.
    if trials := [cell for cell in cells if cell.kind == "trial" and cell.source.strip()]:
        result += [markdown_cell("## Your code for the exercises"), *map(_code, trials)]
    return notebook(result)


def notebook(cells: Sequence[_Stored]) -> str:
    """The file that holds these cells."""
    stored = [cell | {"id": f"cell-{index}"} for index, cell in enumerate(cells)]
    for count, cell in enumerate((cell for cell in stored if "outputs" in cell), start=1):
        cell["execution_count"] = count
    metadata = {"kernelspec": KERNELSPEC, "language_info": {"name": "python"}}
    content = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": stored}
    return json.dumps(content, ensure_ascii=False)


def markdown_cell(source: str) -> _Stored:
    """Text, as a notebook stores it."""
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def code_cell(source: str, outputs: Sequence[Output] = (), **metadata: object) -> _Stored:
    """Code, as a notebook stores it."""
    return {"cell_type": "code", "metadata": metadata, "source": source, "outputs": list(outputs)}


def plain_markdown(text: str, address: str) -> str:
    """`text` with each directive replaced by a bold heading, and without labels."""
    lines: list[str] = []
    fences: list[tuple[str, bool]] = []
    options = False
    for line in text.splitlines():
        literal = bool(fences) and fences[-1][1]
        if options and re.match(r":[\w-]+:", line):
            continue
        options = False
        if fences and line.strip() == fences[-1][0]:
            lines.append(line if fences.pop()[1] else "")
        elif literal:
            lines.append(line)
        elif directive := _DIRECTIVE.fullmatch(line):
            fence, name, argument = directive.groups()
            if name not in _HEADINGS:
                raise BuildError(f"{address} uses {{{name}}}, which a notebook cannot show.")
            heading = [_HEADINGS[name], "" if name.startswith("solution") else argument]
            lines += [f"**{': '.join(filter(None, heading))}**", ""] if any(heading) else []
            fences.append((fence, False))
            options = True
        elif not re.fullmatch(r"\([\w:-]+\)=", line):
            if opening := re.match(r"`{3,}", line):
                fences.append((opening[0], True))
            lines.append(line)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def _prose(text: str, cell: Cell) -> Iterator[_Stored]:
    runs: list[tuple[bool, str]] = []
    for paragraph in filter(None, text.split("\n\n")):
        live = "⟦" in paragraph or bool(cell.guards)
        if runs and (runs[-1][0] == live or runs[-1][1].count("```") % 2):
            live, earlier = runs.pop()
            paragraph = f"{earlier}\n\n{paragraph}"
        runs.append((live, paragraph))
    for live, run in runs:
        if not live:
            yield markdown_cell(run)
            continue
        slots = [int(slot) for slot in re.findall(r"⟦(\d+)⟧", run)]
        renumbered = [
            f"⟦{slots.index(i)}⟧" if i in slots else "" for i in range(max([0, *slots]) + 1)
        ]
        arguments = [repr(fill(run, renumbered)), *(cell.expressions[slot] for slot in slots)]
        call = "page.say(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
        shown = [] if cell.skipped else [displayed({"text/markdown": fill(run, cell.values)})]
        yield code_cell((_guard(cell) or "# Text\n") + call, shown, jupyter=_FOLDED)


def _numbering(labels: Mapping[str, str]) -> _Stored:
    named = {name: label for name, label in labels.items() if name and label[0].isalpha()}
    source = (
        f"# Numbers of the figures and tables\nfrom fertlib import page\n\npage.number({named})"
    )
    return code_cell(source, jupyter=_FOLDED)


def _code(cell: Cell) -> _Stored:
    numbered = (about(out) for out in cell.outputs if "caption" in about(out))
    outputs = []
    for output in cell.outputs:
        if about(output).get("kind") == "caption":
            shown = next(numbered)
            output = displayed({"text/html": caption(shown.get("label", ""), shown["caption"])})
        outputs.append(output)
    if "parameters" in cell.tags:
        return code_cell(cell.source, tags=["parameters"])
    if cell.error:
        return code_cell(_guard(cell) + cell.source, outputs, tags=["raises-exception"])
    folded = {"jupyter": _FOLDED} if _HIDDEN & set(cell.tags) else {}
    return code_cell(_guard(cell) + cell.source, outputs, **folded)


def _guard(cell: Cell) -> str:
    return f"{GUARD}{' and '.join(cell.guards)}\n" if cell.guards else ""
