"""From a chapter's MyST source to its cells."""

import re
from collections.abc import Iterator
from dataclasses import replace

from jupytext.myst import myst_to_notebook

from fertlib._engine.cells import Cell

_EVAL = re.compile(r"\{eval\}`([^`]+)`")
_REQUIRES = re.compile(r"^(\w+) = page\.requires\(", re.MULTILINE)
_FENCE = re.compile(r"(`{3,}|:{3,})(.*)")
_EXERCISE = re.compile(r"\{exercise\}.*\n(?::.*\n)*?:label: (\S+)")


def prepare(source: str) -> list[Cell]:
    """The chapter's cells.

    Each `{eval}` role becomes a numbered slot. After `name = page.requires(...)`, the cells up to
    the next heading of that section's level are guarded by `name`. An empty trial follows each
    exercise.
    """
    parsed = myst_to_notebook(source, add_source_map=True)
    cells: list[Cell] = []
    guards: dict[str, int] = {}
    level, count = 2, 0
    for cell, line in zip(parsed.cells, parsed.metadata["source_map"], strict=True):
        if cell.cell_type == "code":
            count += 1
            place, tags = f"code cell {count} (line {line})", list(cell.metadata.get("tags", []))
            cells.append(Cell(f"code-{count}", "code", cell.source, place, tags, list(guards)))
            guards |= dict.fromkeys(_REQUIRES.findall(cell.source), level)
            continue
        for heading, text in _sections(cell.source):
            if heading:
                level = max(heading, 2)
                guards = {name: depth for name, depth in guards.items() if depth < level}
            cells.append(replace(_prose(f"text-{len(cells)}", text, line), guards=list(guards)))
            if exercise := _EXERCISE.search(text):
                cells.append(Cell(exercise[1], "trial", "", "your code", guards=list(guards)))
    return cells


def _prose(name: str, text: str, line: int) -> Cell:
    expressions = [" ".join(found.split("\n")) for found in _EVAL.findall(text)]
    slots = iter(range(len(expressions)))
    place = f"the text “{' '.join(text.split()[:6])}…” (after line {line})"
    source = _EVAL.sub(lambda _: f"⟦{next(slots)}⟧", text)
    return Cell(name, "text", source, place, expressions=expressions)


def _sections(text: str) -> Iterator[tuple[int, str]]:
    """The text cut before each heading and after each exercise, with the heading's level or 0."""
    level, fence, directive = 0, "", ""
    lines: list[str] = []
    for line in text.splitlines():
        if (marks := _FENCE.fullmatch(line)) and not fence:
            fence, directive = marks.groups()
        elif fence and line.strip() == fence:
            fence = ""
            if directive.startswith("{exercise}"):
                yield level, "\n".join([*lines, line]).strip()
                level, lines = 0, []
                continue
        elif not fence and (heading := re.match(r"(#+) ", line)):
            # A label on the line above belongs to the heading.
            label = [lines.pop()] if lines and lines[-1].endswith(")=") else []
            if "".join(lines).strip():
                yield level, "\n".join(lines).strip()
            level, lines = len(heading[1]), label
        lines.append(line)
    if "".join(lines).strip():
        yield level, "\n".join(lines).strip()
