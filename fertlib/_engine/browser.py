"""What the page's worker calls, inside Pyodide. Requests and replies are JSON.

A request has the `chapter` as `_publish.live` wrote it, the form's `texts` and `reading` options by
name, the reader's `edits` by cell, and the paths of their `files`.
"""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fertlib._engine import outputs, parameters, references
from fertlib._engine.cells import Cell
from fertlib.errors import InputError

Message = dict[str, Any]


def answer(request: str, starting: Callable[[str], object]) -> str:
    """The `faults` of the form by field, or else the results of the chapter's cells."""
    asked = json.loads(request)
    chapter = asked["chapter"]
    cells = [Cell(**cell) for cell in chapter["cells"]]
    declared = parameters.read(next(c.source for c in cells if "parameters" in c.tags))
    faults: dict[str, str] = {}
    values = _parsed(declared, asked["texts"] | {"data": asked["files"].get("data", "")}, faults)
    options = {name: text for name, text in asked["reading"].items() if text.strip()}
    options |= {name: path for name, path in asked["files"].items() if name != "data"}
    reading = _parsed(parameters.READING, options if values.get("data") else {}, faults, "reading-")
    populations = [] if faults else _check_data(values, reading, faults)
    if faults:
        return json.dumps({"faults": faults, "populations": populations})

    from altair.utils.schemapi import debug_mode  # Only now are these worth the wait.

    from fertlib import page
    from fertlib._engine.download import for_download
    from fertlib._engine.run import run

    choices = parameters.Choices(values, reading)
    edited = [replace(cell, source=asked["edits"].get(cell.id, cell.source)) for cell in cells]
    altered = any(cell.kind == "code" and cell.id in asked["edits"] for cell in cells)
    # Edited code neither uses what the book's code kept, nor leaves anything for it.
    book = chapter["kept"] | page._KEPT
    page._KEPT = {} if altered else book
    try:
        with debug_mode(False):  # Altair would check each part of a chart against its schema.
            done = list(run(edited, choices.to_run(), lambda cell: starting(cell.id)))
    finally:
        page._KEPT = book
    labels = references.number(done, chapter["number"])
    reply = results(done, labels, chapter["name"]) | {"populations": populations}
    last = done[-1]
    if last.error and last.kind != "trial":
        reply["failure"] = {"cell": last.id, "place": last.place, "cause": last.error}
        if not altered and (field := _blamed(last.error, declared, values)):
            reply["faults"] = {field: last.error}
    else:
        if asked["files"].get("data") and Path(asked["files"]["data"]).is_dir():
            choices = replace(choices, values=values | {"data": "."})  # Beside the notebook.
        shown = choices.shown_in(done)
        reply["notebook"] = for_download(shown, labels, chapter["address"], chapter["titles"])
    return json.dumps(reply)


def results(cells: list[Cell], labels: Mapping[str, str], name: str) -> Message:
    """What the page needs in order to show cells that have run."""
    figures = {key: [label, outputs.anchor(name, label)] for key, label in labels.items()}
    shown = {
        cell.id: {
            "skipped": cell.skipped,
            "error": cell.error,
            "values": [outputs.inline_html(value) for value in cell.values],
            "outputs": [html for output in cell.outputs if (html := _html(output, name))],
        }
        for cell in cells
    }
    return {"cells": shown, "figures": figures}


def _blamed(
    cause: str, declared: Mapping[str, parameters.Parameter], values: Mapping[str, Any]
) -> str:
    """The field that a refusal names, if only the chapter could know that its value is wrong."""
    if re.match(r"\w+: ", cause):  # A failure of Python's, not a refusal of fertlib's.
        return ""
    suspects = (n for n, p in declared.items() if n == "country" or values[n] != p.default)
    named = (n for n in suspects if re.search(rf"\b{n.rpartition('_')[2]}\b", cause))
    return next(named, "")


def _html(output: Message, name: str) -> str:
    html = outputs.as_html(output, name)
    return outputs.plain_html(output) if html is None else html


def _parsed(
    declared: Mapping[str, parameters.Parameter],
    texts: Mapping[str, str],
    faults: dict[str, str],
    prefix: str = "",
) -> dict[str, parameters.Value]:
    values = {}
    for name in (name for name in declared if name in texts):
        try:
            values[name] = declared[name].parse(texts[name])
        except InputError as error:
            faults[prefix + name] = str(error)
    return values


def _check_data(values: Mapping[str, Any], reading: Message, faults: dict[str, str]) -> list[str]:
    """The populations in the reader's file. A fault goes to the field that can cure it."""
    from fertlib import datasets

    country, data, populations = values.get("country", ""), values.get("data", ""), []
    try:
        if data:
            populations = datasets.populations(datasets.reading(data, **reading))
        parameters.check_data(country, data, reading)
    except InputError as error:
        chosen = country and (not data or (populations and country in str(error)))
        faults["country" if chosen else "data"] = str(error)
    return populations
