"""`fertlib grade`: otter's Docker-free run for each submission, gathered in a CSV file."""

import csv
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import TextIO

from fertlib._course import _process
from fertlib._course._archive import describe
from fertlib._course._kernel import cores
from fertlib._course._submissions import Submission, find
from fertlib.errors import BuildError, InputError


@dataclass(frozen=True)
class Marks:
    """One submission's points by question. One that could not be graded has only a `note`."""

    file: str
    scores: dict[str, float] = field(default_factory=dict)
    possible: float | None = None
    note: str = ""

    @property
    def total(self) -> float | None:
        return None if self.possible is None else sum(self.scores.values())


def grade(
    submissions: Path,
    autograder: Path,
    out_csv: Path | None,
    timeout: float,
    report: Callable[[str], None],
) -> list[Marks]:
    """Grade a folder of submissions, or one, and write the marks to `out_csv` or standard output.

    This runs the students' code. Each submission has `timeout` seconds.
    """
    if not 0 < timeout < float("inf"):
        raise InputError(f"The timeout must be a positive number of seconds, not {timeout:g}.")
    variant, questions = describe(autograder)
    found = find(submissions)
    # Without one of these, every student would lose marks for the grader's fault.
    for module in ("otter", "ipykernel", "matplotlib"):
        if find_spec(module) is None:
            raise ModuleNotFoundError(f"No module named {module!r}", name=module)
    job = {"autograder": str(autograder.absolute()), "variant": variant}
    with _destination(out_csv) as file:
        marks = _grade_all(found, job, timeout, report)
        _write(marks, questions, file)
    graded = sum(row.total is not None for row in marks)
    report(f"Graded {graded} of {len(marks)}" + (f", in {out_csv}" if out_csv else ""))
    return marks


def _grade_all(
    found: Sequence[Submission], job: dict[str, str], timeout: float, report: Callable[[str], None]
) -> list[Marks]:
    stop, pool = Event(), ThreadPoolExecutor(min(cores(), 4))
    with TemporaryDirectory(prefix="fertlib-", ignore_cleanup_errors=True) as work:
        try:
            running = [pool.submit(_grade_one, s, job, Path(work), timeout, stop) for s in found]
            for done, future in enumerate(as_completed(running), start=1):
                row = future.result()
                outcome = row.note if row.total is None else f"{row.total:g} of {row.possible:g}"
                report(f"[{done}/{len(found)}] {_printable(row.file)}: {_printable(outcome)}")
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in running]


def _grade_one(
    submission: Submission, job: dict[str, str], work: Path, timeout: float, stop: Event
) -> Marks:
    with TemporaryDirectory(dir=work, ignore_cleanup_errors=True) as folder:
        try:
            Path(folder, "submission.ipynb").write_bytes(submission.read(job["variant"]))
            result = _process.run("grade", job, Path(folder), timeout, stop)
        except (InputError, BuildError) as error:
            return Marks(submission.name, note=str(error)[:300])
    scores = {name: float(score) for name, (score, _) in result["marks"].items()}
    possible = float(sum(most for _, most in result["marks"].values()))
    note = ""
    if errors := result["errors"]:
        count = "A cell failed" if len(errors) == 1 else f"{len(errors)} cells failed, the first"
        note = " ".join(f"{count} with {errors[0]}".split())[:300]
    return Marks(submission.name, scores, possible, note)


@contextmanager
def _destination(path: Path | None) -> Iterator[TextIO]:
    """Opened before the grading, so that a bad path costs no waiting."""
    if path is None:
        yield sys.stdout
        return
    try:
        file = path.open("x", encoding="utf-8", newline="")
    except FileExistsError:
        raise InputError(f"{path} exists. Move it, or choose another file with --csv.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    try:
        with file:
            yield file
    except BaseException:
        path.unlink()
        raise


def _write(marks: Sequence[Marks], questions: Sequence[str], file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["file", *map(_cell, questions), "total", "possible", "status", "note"])
    for row in marks:
        numbers = [*map(row.scores.get, questions), row.total, row.possible]
        points = ["" if number is None else f"{number:g}" for number in numbers]
        status = "not graded" if row.total is None else "graded"
        writer.writerow([_cell(row.file), *points, status, _cell(row.note)])


def _cell(text: str) -> str:
    """`text` in a form that a spreadsheet does not take for a formula.

    Some spreadsheets split on semicolons, so what follows one is guarded too.
    """
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", _printable(text))


def _printable(text: str) -> str:
    """`text` with its control characters and undecodable bytes spelt out."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda c: ascii(c[0])[1:-1], text)
