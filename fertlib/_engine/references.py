"""Numbers for a chapter's figures, tables and equations, and titles for its links."""

import posixpath
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from fertlib._engine.cells import Cell, about
from fertlib.errors import BuildError

ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
EQUATION = re.compile(r"\$\$ \(([\w:-]+)\)")


def number(cells: Sequence[Cell], chapter: int | None) -> dict[str, str]:
    """Give each figure and table its `label`, and return the labels by name."""
    prefix = f"{chapter}." if chapter else ""
    counts: Counter[str] = Counter()
    labels = {}
    for cell in cells:
        if cell.kind == "text" and not cell.skipped:
            for name in EQUATION.findall(cell.source):
                counts["equation"] += 1
                labels[name] = f"{prefix}{counts['equation']}"
        for output in cell.outputs if cell.kind == "code" else []:
            if (kind := about(output).get("kind")) in ("figure", "table"):
                counts[kind] += 1
                label = f"{kind.title()} {prefix}{counts[kind]}"
                output["metadata"]["fertlib"]["label"] = labels[about(output)["name"]] = label
    return labels


def parts(content: str) -> tuple[str, str]:
    """The words and the target of a role written as `words <target>` or `target`."""
    match = re.fullmatch(r"(.+?)\s*<(.+)>", content, re.DOTALL)
    return (match[1], match[2]) if match else ("", content)


def title(content: str, address: str, titles: Mapping[str, str]) -> str:
    """The words of a `{doc}` link on the page at `address`."""
    words, target = parts(content)
    page = posixpath.normpath(posixpath.join(posixpath.dirname(address), target)).lstrip("/")
    if page not in titles:
        raise BuildError(f"{address} links to {target}, which is not a page of the book.")
    return words or f"“{titles[page]}”"
