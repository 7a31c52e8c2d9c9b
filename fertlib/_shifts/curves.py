"""The ingredients of a simulated surface, each given as a number, a function or a Series."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, numbers, whole_labels
from fertlib._shifts import tables
from fertlib.errors import InputError

Function = Callable[[Floats], ArrayLike]
Curve = float | pd.Series | Function
Baseline = pd.Series | Function

AGES = range(10, 55)
_LIFETIME = np.arange(0.05, 100, 0.1)


def labels(values: Iterable[int], name: str) -> pd.Index:
    """The sorted ages or years of a surface. `name` is "age" or "year"."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name}s must be a range or list of whole numbers, not {values!r}.")
    index = whole_labels(pd.Index(list(values)), name).sort_values()
    if index.empty:
        raise InputError(f"{name}s must not be empty.")
    if name == "age" and (len(index) < 2 or index[0] < 0 or (np.diff(index) != 1).any()):
        raise InputError("ages must be single years in a row, such as range(15, 50).")
    return index


def values(name: str, curve: Curve, points: ArrayLike, *, at_least: float | None = None) -> Floats:
    """`curve` at the points. A Series is interpolated, and must cover them."""
    at = np.asarray(points, dtype=float)
    if isinstance(curve, pd.Series):
        curve = curve.sort_index()
        known = numbers(f"The index of {name}", curve.index.to_numpy())
        if curve.empty or curve.index.has_duplicates or at.min() < known[0] or at.max() > known[-1]:
            raise InputError(
                f"{name} must have one value for each date, from {at.min():g} to {at.max():g}."
            )
        found: ArrayLike = np.interp(at, known, numbers(name, curve.to_numpy(), missing=True))
    elif callable(curve):
        try:
            found = curve(at)
        except (TypeError, ValueError):  # It takes one number at a time.
            found = np.vectorize(curve, otypes=[float])(at)
    else:
        found = curve
    checked = numbers(name, found, at_least=at_least)
    if checked.shape not in ((), at.shape) or (checked.ndim and not _varies(curve)):
        raise InputError(f"{name} must be a number, a Series, or a function that gives a number.")
    return np.broadcast_to(checked, at.shape)


def density(baseline: Baseline, ages: Floats) -> Floats:
    """The baseline at exact ages, scaled so that it integrates to one."""
    if not _varies(baseline):
        raise InputError("baseline must be a Series of rates by age, or a function of age.")
    curve = _through(baseline) if isinstance(baseline, pd.Series) else baseline
    total = values("baseline", curve, _LIFETIME, at_least=0).sum() / 10
    if total == 0:
        raise InputError("baseline has no births at any age.")
    return values("baseline", curve, np.maximum(ages, 0), at_least=0) / float(total)


def shares(baseline: pd.Series) -> pd.Series:
    """A schedule of any scale as shares of births by single year of age."""
    total = numbers("baseline", baseline.to_numpy(), at_least=0).sum()
    if total == 0:
        raise InputError("baseline has no births at any age.")
    schedule = tables.single_years(baseline / total).iloc[:, 0]
    return schedule / float(schedule.sum())


def _through(baseline: pd.Series) -> Function:
    """A curve through the middle of each year of age, that never dips below zero."""
    schedule = shares(baseline)
    middles = np.arange(schedule.index[0] - 0.5, schedule.index[-1] + 2)
    spline = scipy.interpolate.PchipInterpolator(middles, np.pad(schedule.to_numpy(), 1))
    return lambda ages: np.maximum(spline(np.clip(ages, middles[0], middles[-1])), 0)


def _varies(curve: object) -> bool:
    return isinstance(curve, pd.Series) or callable(curve)
