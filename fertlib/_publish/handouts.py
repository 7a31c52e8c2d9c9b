"""The assignments' pages of questions, with their downloads."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fertlib import _course
from fertlib._engine.markup import markdown
from fertlib._engine.parameters import Choices
from fertlib._publish.chapters import Page
from fertlib.errors import InputError


def make(page: Page, choices: Choices, work: Path) -> dict[str, Any]:
    """The page's text and files, as JSON can hold them, or why the data cannot support it."""
    try:
        text, files = _course.for_site(page.name, choices, work)
    except InputError as error:
        text, files = f"# {page.title}\n\n**Not shown.** {markdown(str(error))}\n", {}
    return {"text": text, "files": {n: b64encode(data).decode() for n, data in files.items()}}


def stage(page: Page, made: Mapping[str, Any], folder: Path) -> None:
    """Write what `make` returned into the staged site."""
    path = folder / f"{page.address}.md"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(made["text"], encoding="utf-8")
    for name, content in made["files"].items():
        path.with_name(name).write_bytes(b64decode(content))
