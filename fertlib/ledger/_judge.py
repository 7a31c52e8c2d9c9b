"""How a row's status follows from its printed and computed values."""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import isnan, nan

from fertlib.ledger._evidence import Evidence

STATUSES = ("reproduced", "erratum", "approximate", "differs", "no data", "unconfirmed")

Value = float | str | bool | None


@dataclass(frozen=True)
class Found:
    """A computed value with more to say.

    `with_slip` is the value obtained by repeating the source's slip. If it gives the printed
    value and the right one does not, the slip explains the row. `note` extends the row's note.
    """

    value: Value
    with_slip: Value = None
    note: str = ""


@dataclass(frozen=True)
class Formula:
    """A printed formula, evaluated at a point that the row's claim names.

    `exact` comes from an independent route. If `as_printed` misses it and `corrected` meets it,
    the slip explains the row.
    """

    as_printed: float
    exact: float
    corrected: float | None = None
    note: str = ""


Checks = dict[str, Callable[[Evidence], Value | Found | Formula]]

# A formula is exact or wrong, so it is held to the accuracy of the numerical route beside it.
_FORMULA_TOLERANCE = 1e-6
_ROUNDING_NOISE = 1e-9
_NUMBER = r"-?\d+(?:\.(\d+))?"
_BOUNDS = {"≤": operator.le, "≥": operator.ge, "<": operator.lt, ">": operator.gt}


@dataclass(frozen=True)
class _Comparison:
    """A computed value beside what it is tested against."""

    shown: str = ""
    value: float = nan
    within: str = ""
    agrees: bool = False
    explained: bool = False
    close: bool = False
    note: str = ""


def judge(
    claim: Mapping[str, str], result: Value | Found | Formula, *, confirmed: bool
) -> dict[str, str | float]:
    """The printed and computed values, tolerance, status and note of one row.

    `confirmed` is whether the row's slip, if it has one, is known to be the author's.
    """
    if not isinstance(result, Found | Formula):
        result = Found(result)
    if isinstance(result, Formula):
        found = _compare_formula(claim, result, confirmed)
    else:
        found = _compare(claim, result)
    outcomes = {
        "no data": not found.shown,
        "reproduced": found.agrees,
        "erratum" if confirmed else "unconfirmed": found.explained,
        "approximate": found.close,
    }
    terms = [
        claim["reading"] and f"our reading: {claim['reading']}",
        found.shown and found.within,
        found.shown and claim["band"] and f"band ±{claim['band']}",
    ]
    return {
        "printed": claim["printed"] or "a formula",
        "computed": found.shown,
        "tolerance": "; ".join(filter(None, terms)),
        "status": next((status for status, holds in outcomes.items() if holds), "differs"),
        "note": " ".join(filter(None, [claim["note"], found.note, result.note])),
        "value": found.value,
    }


def _compare_formula(claim: Mapping[str, str], formula: Formula, confirmed: bool) -> _Comparison:
    if isnan(formula.exact):
        return _Comparison()
    tolerance = float(claim["tolerance"] or _FORMULA_TOLERANCE)
    gap = abs(formula.as_printed - formula.exact)
    explained = (
        formula.corrected is not None and abs(formula.corrected - formula.exact) <= tolerance
    )
    whose = "The formula in our copy" if explained and not confirmed else "The source's formula"
    gives = f"{formula.as_printed:z.4f}".replace("-", "−")
    return _Comparison(
        shown=f"{formula.exact:z.4f}",
        value=formula.exact,
        within=_plus_minus(tolerance),
        agrees=gap <= tolerance,
        explained=explained,
        close=bool(claim["band"]) and gap <= _band(claim, formula.exact),
        note="" if gap <= tolerance else f"{whose} gives {gives} here.",
    )


def _compare(claim: Mapping[str, str], found: Found) -> _Comparison:
    if found.value is None or (not isinstance(found.value, str) and isnan(found.value)):
        return _Comparison()
    expected = claim["reading"] or claim["printed"]
    number = re.fullmatch(rf"(?:[≤≥<>] ?|{_NUMBER} to )?{_NUMBER}(%?)", expected)
    if number is None:
        return _Comparison(
            shown=_words(found.value),
            agrees=_words(found.value) == expected,
            explained=found.with_slip is not None and _words(found.with_slip) == expected,
        )
    value, digits = float(found.value), len(number[2] or "")
    bounded = expected[0] in _BOUNDS or " to " in expected
    tolerance = float(claim["tolerance"] or (0 if bounded else 0.5 * 10**-digits))
    band = _band(claim, float(re.findall(r"-?[\d.]+", expected)[-1]))
    decimals = 0 if value % 1 == 0 and not digits else max(digits + 1, 2)
    decimals = 1 if number[3] and not digits else decimals
    return _Comparison(
        shown=f"{value:z.{decimals}f}{number[3]}",
        value=value,
        within=_plus_minus(tolerance) if tolerance else "",
        agrees=_meets(expected, value, tolerance),
        explained=found.with_slip is not None
        and _meets(expected, float(found.with_slip), tolerance),
        close=bool(claim["band"]) and _meets(expected, value, band),
    )


def _meets(printed: str, value: float, tolerance: float) -> bool:
    """Whether `value` is within `tolerance` of a printed number, bound or range."""
    ends = [float(end) for end in re.findall(r"-?[\d.]+", printed)]
    if printed[0] in _BOUNDS:
        slack = tolerance if printed[0] in "≤<" else -tolerance
        return bool(_BOUNDS[printed[0]](value, ends[0] + slack))
    reach = tolerance + _ROUNDING_NOISE
    return ends[0] - reach <= value <= ends[-1] + reach


def _band(claim: Mapping[str, str], printed: float) -> float:
    """The widest of the bands in text such as "0.1", "15%" or "15% or 0.002"."""
    return max(
        abs(printed) * float(band[:-1]) / 100 if band.endswith("%") else float(band or 0)
        for band in claim["band"].split(" or ")
    )


def _words(value: Value) -> str:
    return value if isinstance(value, str) else "yes" if value else "no"


def _plus_minus(tolerance: float) -> str:
    return "±" + f"{tolerance:.12f}".rstrip("0").rstrip(".")
