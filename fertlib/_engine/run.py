"""Executing a chapter's cells in this process."""

import ast
import io
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

from fertlib import page
from fertlib._engine.cells import Cell, Output, displayed
from fertlib.errors import DataNote, InputError

# A loop that prints without end must not fill the memory before it is stopped.
_MOST_CHARACTERS = 100_000
# `import scipy` alone loads next to nothing. Every part of it that computes needs one of these.
_SCIPY = {"scipy.special", "scipy.linalg"}


def run(
    cells: Sequence[Cell],
    values: Mapping[str, object],
    starting: Callable[[Cell], object] = lambda cell: None,
) -> Iterator[Cell]:
    """Each cell with its outputs or values, in turn. `values` stand in for the parameters cell.

    The first cell with an `error` is the last, unless it is a trial. `starting` is told of each
    piece of code before it runs.
    """
    names: dict[str, Any] = {"__name__": "__main__", "display": _display, **values}
    with warnings.catch_warnings():
        warnings.showwarning = page._show_warning
        for cell in cells:
            if not all(names.get(guard) for guard in cell.guards):
                yield replace(cell, skipped=True)
            elif "parameters" in cell.tags or not cell.source.strip():
                yield cell
            else:
                if cell.kind != "text":
                    starting(cell)
                with _on_copies(names) if cell.kind == "trial" else nullcontext():
                    done = _execute(cell, names)
                yield done
                if done.error and cell.kind != "trial":
                    return


@contextmanager
def _on_copies(names: dict[str, Any]) -> Iterator[None]:
    """Lend copies of the chapter's values to a trial, and put the originals back afterwards."""
    originals, copied = dict(names), dict[int, Any]()
    for name in originals.keys() - {"__builtins__"}:
        with suppress(Exception):  # Modules and open files cannot be copied.
            names[name] = deepcopy(names[name], copied)
    try:
        # A chapter silences the notes that its text explains. It cannot explain the reader's.
        with warnings.catch_warnings(action="default", category=DataNote):
            yield
    finally:
        names.clear()
        names.update(originals)


def _execute(cell: Cell, names: dict[str, Any]) -> Cell:
    outputs: list[Output] = []
    printed, known = _Printed(outputs), len(page._KEPT)
    try:
        with page._collecting(outputs), redirect_stdout(printed), redirect_stderr(printed):
            if cell.kind == "text":
                found = [eval(f"({expression})", names) for expression in cell.expressions]
                return replace(cell, values=[page._as_markdown(value) for value in found])
            _code(cell, names)
    except (Exception, SystemExit) as error:
        return replace(cell, outputs=outputs, error=_cause(error, cell))
    kept = dict(list(page._KEPT.items())[known:])
    return replace(cell, outputs=outputs, used_scipy=not _SCIPY.isdisjoint(sys.modules), kept=kept)


def _code(cell: Cell, names: dict[str, Any]) -> None:
    """Run the code and, as a notebook does, show the value of its last line."""
    tree = ast.parse(cell.source, cell.id)
    last = tree.body[-1] if tree.body and not cell.source.rstrip().endswith(";") else None
    if isinstance(last, ast.Expr):
        tree.body.pop()
    exec(compile(tree, cell.id, "exec"), names)
    if isinstance(last, ast.Expr):
        value = eval(compile(ast.Expression(last.value), cell.id, "eval"), names)
        if value is not None:
            _display(value)


def _display(*values: Any) -> None:
    for value in values:
        if "altair" in sys.modules and isinstance(value, sys.modules["altair"].TopLevelMixin):
            page.figure(value, "", alt="Your chart.")
            continue
        data = {"text/plain": repr(value)}
        for kind in ("html", "markdown"):
            method = None if isinstance(value, type) else getattr(value, f"_repr_{kind}_", None)
            if method and (text := method()):
                data[f"text/{kind}"] = text
        page._send(displayed(data))


def _cause(error: BaseException, cell: Cell) -> str:
    if isinstance(error, InputError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == cell.id]
    if isinstance(error, SyntaxError) and error.filename == cell.id:
        return f"{type(error).__name__}: {error.msg} (line {error.lineno} of the cell)"
    return f"{type(error).__name__}: {error}" + (
        f" (line {lines[-1]} of the cell)" if lines else ""
    )


class _Printed(io.TextIOBase):
    """Printed text, kept in its place among a cell's other outputs."""

    def __init__(self, outputs: list[Output]) -> None:
        self._outputs, self._count = outputs, 0

    def write(self, text: str) -> int:
        room = _MOST_CHARACTERS - self._count
        self._count += len(text)
        if room >= 0:
            if not self._outputs or self._outputs[-1]["output_type"] != "stream":
                self._outputs.append({"output_type": "stream", "name": "stdout", "text": ""})
            cut = "\n… The rest is not shown.\n" if len(text) > room else ""
            self._outputs[-1]["text"] += text[:room] + cut
        return len(text)
