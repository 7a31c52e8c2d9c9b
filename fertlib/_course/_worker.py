"""The process that `_process.run` starts: it reads job.json and writes result.json."""

import json
import os
import sys
import time
from pathlib import Path
from threading import Thread

from fertlib._course._kernel import KERNEL
from fertlib._course._process import Message
from fertlib._engine.parameters import Choices
from fertlib.errors import BuildError, InputError


def _grade(job: Message) -> Message:
    """Otter's marks for submission.ipynb. With `keep`, the executed notebook is saved there."""
    import nbformat
    from nbclient.exceptions import DeadKernelError
    from otter.api import grade_submission

    notebook = json.loads(Path("submission.ipynb").read_bytes())
    # Whichever editor saved the notebook, it runs in our kernel and passes otter's check of names.
    notebook["metadata"] = {
        "kernelspec": {"name": KERNEL, "display_name": KERNEL, "language": "python"},
        "otter": {"assignment_name": job["variant"]},
    }
    Path("submission.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    try:
        results = grade_submission(str(Path("submission.ipynb").absolute()), job["autograder"])
    except DeadKernelError:
        raise BuildError("Its Python process died.") from None
    # Otter puts two cells before the student's, and one after them that runs the last tests.
    executed = results.notebook
    *executed.cells, last = executed.cells[2:]
    errors = [
        f"{output.ename}: {output.evalue}"
        for cell in [*executed.cells, last]
        for output in cell.get("outputs", [])
        if output.output_type == "error"
    ]
    if results.has_catastrophic_failure():
        cause = errors[-1] if errors else "its Python process ended early"
        raise BuildError(f"The tests could not finish: {cause}")
    if job.get("keep"):
        nbformat.write(executed, job["keep"])
    marks = {name: [test.score, test.possible] for name, test in results.results.items()}
    return {"marks": marks, "errors": errors}


def _end_with(parent: int) -> None:
    """Leave if fertlib is killed, as nothing would then enforce the time limit.

    The kernel watches this process in the same way.
    """
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _main(name: str) -> None:
    Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    work = Path.cwd()
    job = json.loads((work / "job.json").read_bytes())
    try:
        if name == "make":
            from fertlib._course._make import make

            result = make(Path(job["master"]), Choices(**job["choices"]).to_run(), work)
        else:
            result = _grade(job)
    except ModuleNotFoundError as error:
        result = {"missing": error.name}
    except Exception as error:
        ours = isinstance(error, InputError | BuildError)
        cause = str(error) if ours else f"{type(error).__name__}: {error}"
        result = {"error": " ".join(cause.split()), "input": isinstance(error, InputError)}
    (work / "result.json").write_text(json.dumps(result), encoding="utf-8")


if __name__ == "__main__":
    _main(sys.argv[1])
