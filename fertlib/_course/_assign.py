"""`fertlib assign`: a handout, a solution and an autograder, checked against each other."""

import json
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from fertlib._base import _output
from fertlib._course import _process
from fertlib._course._masters import Assignment, find
from fertlib._engine import parameters
from fertlib._engine.parameters import Choices
from fertlib.errors import BuildError, InputError

_TIMEOUT = 600


def assign(
    name: str,
    given: Iterable[Sequence[str]],
    out: Path,
    report: Callable[[str], None],
    reading: Mapping[str, object] | None = None,
) -> list[Path]:
    """Write a variant in out/NAME, and return its student notebook, solution and autograder.

    `name` is an assignment of the book, or the path of a master. The instructor's files of a
    different variant that is already there are first copied to out/NAME/earlier.
    """
    assignment = find(name)
    [choices] = parameters.resolve([assignment.parameters], given, reading)
    target = out / assignment.name
    if assignment.path.resolve().is_relative_to((target / "instructor").resolve()):
        raise InputError(f"Copy {assignment.path.name} out of {target}, and give the copy's path.")
    with _workplace(out) as work:
        report(f"Making {assignment.name}")
        made, variant = make(assignment, choices, work)
        report("Grading the solution")
        total = _check(assignment, made / "instructor", variant, work)
        shutil.copyfile(assignment.path, made / "instructor" / f"{assignment.name}.md")
        record = f"# {variant}\n{parameters.cell(assignment.parameters, choices.values)}\n"
        (made / "instructor" / "variant.txt").write_text(record, "utf-8", "backslashreplace")
        with _keeping_earlier(target, made, report):
            _output.deliver(made, target, variant)
    report(f"The solution scores {total:g} of {total:g}. Hand out only {target / 'student'}")
    return [
        target / "student" / f"{assignment.name}.ipynb",
        target / "instructor" / f"{assignment.name}-solution.ipynb",
        target / "instructor" / "autograder.zip",
    ]


def make(assignment: Assignment, choices: Choices, work: Path) -> tuple[Path, str]:
    """A folder in `work` that holds student/ and instructor/, and the variant's label."""
    (work / "make").mkdir()
    job = {"master": str(assignment.path), "choices": asdict(choices)}
    try:
        result = _process.run("make", job, work / "make", _TIMEOUT)
    except BuildError as error:
        raise BuildError(f"Assignment {assignment.name} could not be made. {error}") from None
    return work / "make" / "made", result["variant"]


def _check(assignment: Assignment, instructor: Path, variant: str, work: Path) -> float:
    """The solution's marks, which must be full. It gains the outputs of the run."""
    solution, folder = instructor / f"{assignment.name}-solution.ipynb", work / "check"
    folder.mkdir()
    shutil.copyfile(solution, folder / "submission.ipynb")
    executed = folder / "executed.ipynb"
    job = {"autograder": str(instructor / "autograder.zip"), "variant": variant}
    failed = f"The solution of {assignment.name} failed."
    try:
        result = _process.run("grade", job | {"keep": str(executed)}, folder, _TIMEOUT)
    except BuildError as error:
        raise BuildError(f"{failed} {error}") from None
    if result["errors"]:
        raise BuildError(f"{failed} A cell raised {' '.join(result['errors'][0].split())}")
    if short := [name for name, (score, most) in result["marks"].items() if score < most]:
        raise BuildError(f"{failed} It does not pass the tests of {', '.join(short)}.")
    notebook = json.loads(solution.read_bytes())
    ran = {cell["id"]: cell for cell in json.loads(executed.read_bytes())["cells"]}
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    for number, cell in enumerate(code, start=1):
        outputs = ran.get(cell["id"], {}).get("outputs", [])
        if "".join(cell["source"]).startswith("grader.check("):
            outputs = [o for o in outputs if o["output_type"] != "stream"]  # Otter's debugging log.
        cell.update(execution_count=number, outputs=outputs)
        for output in outputs:
            if "execution_count" in output:
                output["execution_count"] = number
    solution.write_text(json.dumps(notebook, indent=1, ensure_ascii=False), encoding="utf-8")
    return float(sum(most for _, most in result["marks"].values()))


@contextmanager
def _workplace(out: Path) -> Iterator[Path]:
    """A temporary folder in `out`. Folders that were made for it and stay empty are removed."""
    out = out.absolute()
    new = [folder for folder in [out, *out.parents] if not folder.exists()]
    if not (out.parents[len(new) - 1] if new else out).is_dir():
        raise InputError(f"{out} is not a folder. Choose another with --out.")
    out.mkdir(parents=True, exist_ok=True)
    # Otter pastes this path into Python source, where a quotation mark would end the string.
    parent = None if '"' in str(out) else out
    try:
        with TemporaryDirectory(prefix=".fertlib-", dir=parent) as work:
            yield Path(work).resolve()
    finally:
        with suppress(OSError):
            for folder in new:
                folder.rmdir()


@contextmanager
def _keeping_earlier(target: Path, made: Path, report: Callable[[str], None]) -> Iterator[None]:
    """Copy an autograder that is about to be replaced, as its handout may be with students."""
    old = target / "instructor" / "autograder.zip"
    if not old.is_file() or old.read_bytes() == (made / "instructor" / old.name).read_bytes():
        yield
        return
    copy = next(p for n in count(1) if not (p := target / "earlier" / str(n)).exists())
    shutil.copytree(old.parent, copy, symlinks=True)
    try:
        yield
    except InputError:  # Nothing was replaced.
        shutil.rmtree(copy)
        with suppress(OSError):
            copy.parent.rmdir()
        raise
    report(f"{target} held a different variant. Its autograder and solution are now in {copy}")
