"""Passing a variant through Otter Assign, and sorting the result into student/ and instructor/."""

import json
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path

import nbformat
import otter.assign

from fertlib._course._archive import archive
from fertlib._course._fill import fill
from fertlib._course._process import Message
from fertlib._engine.cells import KERNELSPEC


def make(master: Path, values: Mapping[str, object], work: Path) -> Message:
    """Write work/made/student and work/made/instructor, and name the variant."""
    variant = fill(master, values)
    source, made, name = work / "source", work / "made", f"{master.stem}.ipynb"
    (source / "data").mkdir(parents=True)
    for file, text in variant.files.items():
        (source / "data" / file).write_bytes(text.encode())
    shutil.copyfile(Path(__file__).with_name("checks.py"), source / "checks.py")
    config = {
        "name": variant.label,
        "files": ["checks.py", *(f"data/{file}" for file in variant.files)],
        "tests": {"files": True, "ok_format": False},
        # Otter's own first cell names the notebook's file, and fails once a student renames it.
        "init_cell": False,
        "export_cell": False,
        "run_tests": False,
        "show_question_points": True,
        "strip_solutions_from_all_cells": True,
        "requirements": ["matplotlib", "scipy"],
    }
    notebook = variant.notebook
    notebook.cells.insert(0, nbformat.v4.new_raw_cell(f"# ASSIGNMENT CONFIG\n{json.dumps(config)}"))
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNELSPEC})
    nbformat.write(notebook, source / name)
    otter.assign.main(str(source / name), str(made))

    instructor = (made / "autograder").rename(made / "instructor")
    [generated] = instructor.glob("*.zip")
    with zipfile.ZipFile(generated) as zipped:
        contents = {file: zipped.read(file) for file in zipped.namelist()}
    (instructor / "autograder.zip").write_bytes(archive(contents))
    for leftover in [generated, instructor / "otter_config.json", instructor / "requirements.txt"]:
        leftover.unlink()
    _tidy(made / "student" / name)
    _tidy((instructor / name).rename(instructor / f"{master.stem}-solution.ipynb"))
    return {"variant": variant.label}


def _tidy(path: Path) -> None:
    """Number the cells in place of their random ids, so that a variant has fixed bytes."""
    notebook = json.loads(path.read_bytes())
    notebook["nbformat_minor"] = 5
    for number, cell in enumerate(notebook["cells"], start=1):
        cell["id"] = f"cell-{number}"
    text = json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True)
    path.write_bytes(f"{text}\n".encode())
