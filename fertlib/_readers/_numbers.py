"""Numbers as people and statistical offices type them."""

import math
import re
from collections.abc import Callable

import numpy as np

from fertlib._base._validate import Floats
from fertlib._readers._labels import printable, unmarked
from fertlib.errors import InputError

_MISSING = re.compile(r"[.:\-?]*|n[./]?a\.?|nan|null|none|missing|#n/a|<na>|\\n")
_FLAG = re.compile(r"(?<=[\d:]) ?[bcdefimnprsuz]{1,3}$")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ",."}


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[.,]?\d[\d.,]*(?:e[-+]?\d+)?%?", _bare(cell)))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(_bare(cell)))


def parse(cells: list[str], separator: str, counts: bool, where: Callable[[int], str]) -> Floats:
    """The cells of one quantity as numbers. `where` names the place of a cell by its position.

    `counts` says that the quantity can reach thousands, so that 1.234 may mean 1234.
    """
    if not (counts and separator in (";", "\t")) and "_" not in "".join(cells):
        try:
            values = np.array(cells, dtype=np.float64)
            if not np.isinf(values).any():
                return values
        except ValueError:
            pass
    texts = {cell: _bare(cell) for cell in dict.fromkeys(cells)}
    thousands = _thousands([t for t in texts.values() if is_number(t)], separator, counts)
    if thousands is None:
        cell = next(cell for cell, text in texts.items() if re.search(r"\d[.,]\d", text))
        raise InputError(
            f"{where(cells.index(cell))}: the mark in {texts[cell]!r} may be for thousands or for "
            "decimals. Save the numbers without thousands separators."
        )
    known = {}
    for cell, text in texts.items():
        text = (text.replace(thousands, "") if thousands else text).replace(",", ".")
        if _MISSING.fullmatch(text):
            known[cell] = math.nan
        elif _NUMBER.fullmatch(text) and math.isfinite(float(text)):
            known[cell] = float(text)
        else:
            fault = "a percentage, not a rate" if text.endswith("%") else "not a number"
            raise InputError(
                f"{where(cells.index(cell))}: {printable(cell)!r} is {fault}. "
                "Correct it, or leave the cell empty if the value is missing."
            )
    return np.array([known[cell] for cell in cells], dtype=np.float64)


def _thousands(numbers: list[str], separator: str, counts: bool) -> str | None:
    """The mark that separates thousands: "" if there is none, None if that cannot be told."""
    for mark, other in (",.", ".,"):
        marked = [text.split(other)[0] for text in numbers if mark in text]
        if not marked or not all(map(_GROUPED[mark].fullmatch, marked)):
            continue
        if mark == separator or any(other in text for text in numbers):
            return mark
        if counts and (mark == "," or separator in (";", "\t")):
            return None
        if mark == "," and separator != ";":
            return None
    return ""


def _bare(cell: str) -> str:
    """A cell without its flag, footnote mark, per-mille sign, or spaces between thousands."""
    text = _FLAG.sub("", unmarked(cell)).rstrip("‰ ").replace(" %", "%")
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
