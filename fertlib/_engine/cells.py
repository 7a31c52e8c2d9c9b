"""A chapter's cells, before and after they have run."""

from dataclasses import dataclass, field
from typing import Any

# One of Jupyter's outputs, as a notebook stores it.
Output = dict[str, Any]

VEGA_LITE = "application/vnd.vegalite.v5+json"
# What a notebook for readers or students names, so that it opens in their own Jupyter.
KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}


@dataclass(frozen=True)
class Cell:
    """Code, or MyST text with the slots ⟦0⟧, ⟦1⟧ … for the values of its `expressions`.

    A `trial` is the place after an exercise for the reader's own code, which later cells do not
    see. A cell is `skipped` unless all its `guards` name something true. `place` says where it is,
    for error messages. `used_scipy` is whether that library was in use once the cell had run, and
    `kept` has what the cell added to `page.kept`.
    """

    id: str
    kind: str  # "code", "text" or "trial"
    source: str
    place: str = ""
    tags: list[str] = field(default_factory=list)
    guards: list[str] = field(default_factory=list)
    expressions: list[str] = field(default_factory=list)

    skipped: bool = False
    outputs: list[Output] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    error: str = ""
    used_scipy: bool = False
    kept: dict[str, str] = field(default_factory=dict)


def about(output: Output) -> dict[str, Any]:
    """What `fertlib.page` recorded about an output."""
    return dict(output.get("metadata", {}).get("fertlib", {}))


def displayed(data: dict[str, Any], **recorded: object) -> Output:
    """An output that shows `data`, which holds one value for each media type."""
    metadata = {"fertlib": recorded} if recorded else {}
    return {"output_type": "display_data", "data": data, "metadata": metadata}
