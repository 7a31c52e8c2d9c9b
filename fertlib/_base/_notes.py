"""Telling the user what was done to their data."""

import inspect
import warnings
from collections.abc import Iterable
from pathlib import Path

from fertlib.errors import DataNote

GRADUATED = "Age groups were graduated to single years of age."

_PACKAGE = str(Path(__file__).parents[1])


def note(text: str) -> None:
    """Warn with a `DataNote` that points at the first caller outside fertlib."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, DataNote, stacklevel=level)


def runs(values: Iterable[int]) -> list[str]:
    """Whole numbers as runs in words, such as "1990 to 2008" and "2011"."""
    ends: list[list[int]] = []
    for value in sorted(values):
        if ends and value == ends[-1][1] + 1:
            ends[-1][1] = value
        else:
            ends.append([value, value])
    return [f"{first} to {last}" if last > first else str(first) for first, last in ends]


def listed(years: Iterable[int]) -> str:
    """Sorted years in words, such as "1950 to 1953, 1960"."""
    words = runs(years)
    return ", ".join(words[:5]) + (" and later years" if len(words) > 5 else "")
