"""The files that each release left with its users still work. pin.py says how they were made."""

import csv
import zipfile
from pathlib import Path

import nbformat
import papermill
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from fertlib import datasets
from fertlib._course import _kernel
from fertlib.cli import main

pytestmark = pytest.mark.book

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.yml"))
OTHER_COUNTRIES = {"baby-boom": "NER", "four-stories": "KOR", "pyramid": "JPN"}


def fertlib(*arguments):
    return main(list(map(str, arguments)))


def execute(notebook, folder, work, **parameters):
    """The notebook after a run in `folder`. An error in any cell is raised."""
    specs = KernelSpecManager(kernel_dirs=[str(_kernel.register(work / "jupyter"))])

    class Manager(AsyncKernelManager):
        def __init__(self, **options):
            super().__init__(kernel_spec_manager=specs, **options)

    return papermill.execute_notebook(
        nbformat.reads(notebook, 4),
        None,
        parameters=parameters,
        cwd=folder,
        kernel_name=_kernel.KERNEL,
        kernel_manager_class=Manager,
        progress_bar=False,
        shutdown_kernel="immediate",
    )


def shown(cells, kind):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def downloads():
    for release in RELEASES:
        for file in zipfile.Path(release / "notebooks.zip").iterdir():
            for country in dict.fromkeys(["", OTHER_COUNTRIES.get(file.stem, "")]):
                name = "-".join(filter(None, [release.name, file.stem, country]))
                yield pytest.param(file.read_bytes(), country, id=name)


@pytest.mark.parametrize(("notebook", "country"), list(downloads()))
def test_a_downloaded_notebook_runs(notebook, country, tmp_path):
    parameters = {"country": country} if country else {}
    cells = execute(notebook, tmp_path, tmp_path, **parameters).cells
    assert shown(cells, "text/markdown")
    notes = " ".join(shown(cells, "text/html"))
    assert "<b>Warning.</b>" not in notes
    if country:
        assert f"for {datasets.load(country).name} from" in notes.replace("for the ", "for ")


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def course(request, tmp_path):
    """An instructor's folder: week4.md, out/week4, submissions and marks.csv."""
    with zipfile.ZipFile(request.param / "course.zip") as zipped:
        zipped.extractall(tmp_path / "course")
    return tmp_path / "course"


def assign(course, *more, out="out"):
    return fertlib("assign", course / "week4.md", "--out", course / out, *more)


def assert_the_released_marks(course, autograder):
    today = course / "today.csv"
    assert fertlib("grade", course / "submissions", "--autograder", autograder, "--csv", today) == 0
    then, now = (
        {row["file"]: row for row in csv.DictReader(path.read_text().splitlines())}
        for path in (course / "marks.csv", today)
    )
    assert {file: {key: now[file][key] for key in row} for file, row in then.items()} == then
    assert (now["solved.ipynb"]["total"], now["solved.ipynb"]["possible"]) == ("22", "22")
    assert now["blank.ipynb"]["total"] == "0"


def test_a_released_autograder_gives_the_released_marks(course):
    assert_the_released_marks(course, course / "out/week4/instructor/autograder.zip")


def test_an_edited_master_gives_an_autograder_for_the_handouts_already_out(course):
    assert assign(course, "-p", "country", "JPN", out="again") == 0
    assert_the_released_marks(course, course / "again/week4/instructor/autograder.zip")


@pytest.mark.parametrize(("name", "passes"), [("solved", True), ("blank", False)])
def test_the_checks_of_a_handout_run(name, passes, course, tmp_path):
    notebook = (course / "submissions" / f"{name}.ipynb").read_bytes()
    cells = execute(notebook, course / "out/week4/student", tmp_path).cells
    checks = [cell for cell in cells if cell.source.startswith("grader.check(")]
    verdicts = ["All test cases passed" in text for text in shown(checks, "text/plain")]
    assert verdicts == [passes] * 7


def test_a_released_folder_loses_only_what_fertlib_wrote(course):
    folder = course / "out/week4"
    data = folder / "student/data"
    rates, autograder = (data / "rates.csv").read_bytes(), folder / "instructor/autograder.zip"
    released = autograder.read_bytes()
    (data / "added.csv").write_text("Mine")
    (data / "mean_age.csv").write_text("Edited")
    assert (data / "pace.csv").exists()
    assert assign(course, "-p", "country", "SWE", "-p", "with_pace", "no") == 0
    assert (data / "rates.csv").read_bytes() != rates
    assert not (data / "pace.csv").exists()
    assert (data / "added.csv").read_text() == "Mine"
    assert (data / "mean_age.csv").read_text() == "Edited"
    assert (folder / "earlier/1/autograder.zip").read_bytes() == released != autograder.read_bytes()


def test_an_edited_file_in_a_released_folder_is_not_overwritten(course, capsys):
    def contents():
        return {path: path.read_bytes() for path in course.rglob("*") if path.is_file()}

    (course / "out/week4/student/week4.ipynb").write_text("Edited")
    before = contents()
    assert assign(course, "-p", "country", "SWE") == 1
    assert "week4.ipynb has been changed since fertlib wrote it" in capsys.readouterr().err
    assert contents() == before
