"""`python -m tests.released.pin`: record what this version offers and makes.

Run it at the commit that is released. It writes tests/released/VERSION, which is never edited.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

import fertlib
from fertlib._base._paths import BOOK
from fertlib._course._archive import archive
from fertlib._publish.chapters import Book
from tests.released import surface

HERE = Path(__file__).parent
# The master is edited as an instructor would: a parameter, a table and a question of their own.
OWN_PARAMETER = "with_pace = True  # Hand out the mean age and its pace too\n"
OWN_QUESTION = """
```{code-cell} ipython3
:tags: [prepare]

if with_pace:
    tables["pace"] = period_shift.pace(rates).dropna().round(6)
    tables["mean_age"] = measures.mean_age(rates).round(6)
```

```otter
# BEGIN QUESTION
name: q10
points: 2
all_or_nothing: true
```

### Question 10. The lowest TFR

Find the lowest TFR from {{ first }} to {{ last }}.

```otter
# BEGIN SOLUTION
```

```{code-cell} ipython3
lowest = rates.sum().min()  # SOLUTION
```

```otter
# END SOLUTION
```

```otter
# BEGIN TESTS
```

```{code-cell} ipython3
def test_visible(lowest):
    from checks import between

    between(lowest, "lowest", 0, 10)
```

```{code-cell} ipython3
# HIDDEN
def test_hidden(lowest):
    from checks import expect

    expect(lowest, {{ tfr.min() }})
```

```otter
# END TESTS
```

```otter
# END QUESTION
```
"""


def run(*arguments):
    subprocess.run([sys.executable, "-m", "fertlib", *map(str, arguments)], check=True)


def zipped(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return archive({path.relative_to(folder).as_posix(): path.read_bytes() for path in files})


def course(work):
    """An edited master, the folder that it gave, and the marks of its solution and handout."""
    text = (BOOK / "assignments" / "masters" / "tempo-effects.md").read_text(encoding="utf-8")
    text = text.replace(":tags: [parameters]\n\n", f":tags: [parameters]\n\n{OWN_PARAMETER}")
    (work / "week4.md").write_text(text + OWN_QUESTION, encoding="utf-8")
    run("assign", work / "week4.md", "-p", "country", "JPN", "--out", work / "out")
    made, submissions = work / "out" / "week4", work / "submissions"
    submissions.mkdir()
    shutil.copyfile(made / "student" / "week4.ipynb", submissions / "blank.ipynb")
    shutil.copyfile(made / "instructor" / "week4-solution.ipynb", submissions / "solved.ipynb")
    autograder = made / "instructor" / "autograder.zip"
    run("grade", submissions, "--autograder", autograder, "--csv", work / "marks.csv")
    return zipped(work)


def notebooks(work):
    """Each chapter's notebook for download, without its outputs."""
    files = {}
    for page in Book().chapters:
        run("run", page.name, "--out", work)
        notebook = json.loads((work / page.name / f"{page.name}.ipynb").read_bytes())
        for cell in notebook["cells"]:
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
        files[f"{page.name}.ipynb"] = json.dumps(notebook, indent=1, ensure_ascii=False).encode()
    return archive(files)


def main():
    target = HERE / fertlib.__version__
    if target.exists():
        sys.exit(f"Version {fertlib.__version__} is pinned already, in {target}.")
    options = {"sort_keys": False, "allow_unicode": True, "default_flow_style": None, "width": 100}
    files = {"surface.yml": yaml.safe_dump(surface.describe(), **options).encode()}
    for make in (course, notebooks):
        with tempfile.TemporaryDirectory() as work:
            files[f"{make.__name__}.zip"] = make(Path(work))
    target.mkdir()
    for name, content in files.items():
        (target / name).write_bytes(content)


if __name__ == "__main__":
    main()
