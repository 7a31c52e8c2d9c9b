"""What a user gives as a target, turned into one checked function of time."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fertlib._base._validate import Floats, number, numbers
from fertlib.errors import DataNote, InputError

Function = Callable[[Floats], Floats]
Target = Callable[[Floats], ArrayLike] | Callable[[float], float] | pd.Series | float

ROUNDING = 1e-9  # Years, or children, that arithmetic alone may add or lose.


def as_function(target: Target) -> Function:
    """`target` as a function from an array of times to finite floats of the same shape.

    A callable need not accept arrays, and a number is a constant target. A Series gives the
    target at each time of its index and is joined by straight lines. It says nothing before its
    first value, after its last, or between values more than a year apart: asking there raises an
    `InputError`. A target below zero is computed with, after a `DataNote`.
    """
    if isinstance(target, pd.Series):
        evaluate = _joined(target)
    elif callable(target):
        evaluate = vectorised(target, "target", "time")
    elif isinstance(target, Real):
        level = number("target", target, at_least=0)
        return lambda times: np.full(np.shape(times), level)
    else:
        raise InputError(
            "target must be a function of time or a pandas Series by year, "
            f"not a {type(target).__name__}."
        )
    noted = False

    def checked(times: Floats) -> Floats:
        nonlocal noted
        times = np.asarray(times, dtype=float)
        values = evaluate(times)
        if not noted and (values < -ROUNDING).any():
            noted = True
            when = times.flat[values.argmin()]
            message = f"The target is below zero children at time {when:g}: {values.min():g}."
            warnings.warn(message, DataNote, stacklevel=2)
        return values

    return checked


def as_times(times: ArrayLike, name: str = "time") -> pd.Index:
    """One time or several as a checked index, in the order given. Whole numbers stay whole."""
    values = np.atleast_1d(numbers(f"Each {name}", times))
    if values.ndim > 1 or not values.size:
        raise InputError(f"{name}s must be one number or a flat, non-empty list of numbers.")
    return pd.Index(
        values.astype(int) if np.asarray(times).dtype.kind in "iu" else values, name=name
    )


def broadcast(**arrays: Floats) -> tuple[Floats, ...]:
    """The arrays with one shape."""
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"These shapes do not broadcast together: {shapes}.") from None


def known_points(series: pd.Series, name: str, label: str) -> tuple[Floats, Floats]:
    """The sorted labels and the values of a Series, with its missing values kept."""
    if not isinstance(series, pd.Series):
        raise InputError(f"{name} must be a pandas Series, not a {type(series).__name__}.")
    if series.isna().all():
        raise InputError(f"The {name} Series has no values.")
    labels = numbers(f"Each {label} in the index of {name}", series.index.to_numpy())
    values = numbers(f"Each value of {name}", series.to_numpy(), at_least=0, missing=True)
    if series.index.has_duplicates:
        twice = labels[series.index.duplicated()][0]
        raise InputError(f"The {label} {twice:g} appears more than once in {name}.")
    order = labels.argsort()
    return labels[order], values[order]


def vectorised(function: Callable[..., object], name: str, label: str) -> Function:
    """`function` applied to a whole array if it can take one, and otherwise point by point."""

    def at(point: float) -> object:
        try:
            return function(point)
        except InputError:
            raise
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise InputError(
                f"The {name} function fails at {label} {point:g} ({cause})."
            ) from error

    def evaluate(points: Floats) -> Floats:
        flat, raw = points.ravel(), None
        if flat.size > 1:
            with suppress(Exception):  # A real fault comes up again below, with its place.
                raw = np.asarray(function(flat.copy()))
        if raw is None or raw.shape != flat.shape:
            raw = np.array([at(point) for point in flat.tolist()], dtype=object)
        if raw.shape != flat.shape:
            raise InputError(f"The {name} function must return one number for each {label}.")
        if raw.dtype != float:
            raw = numbers(f"The {name}", raw, missing=True)
        if not np.isfinite(raw).all():
            where = flat[~np.isfinite(raw)][0]
            raise InputError(f"The {name} function has no finite value at {label} {where:g}.")
        return np.asarray(raw, dtype=np.float64).reshape(points.shape)

    return evaluate


def with_history(target: Target, times: Floats, reach: float) -> NDArray[np.bool_]:
    """Which of `times` to compute: those at which `target` is known, and for `reach` years before.

    A `DataNote` tells of the others. If that would leave nothing, all are returned, so that
    evaluating the target raises the error that says what it lacks.
    """
    everything = np.ones(len(times), dtype=bool)
    if not isinstance(target, pd.Series):
        return everything
    years, _, gaps = _observed(target)
    firsts, lasts = years[np.r_[0, gaps + 1]], years[np.r_[gaps, -1]]
    run = np.searchsorted(firsts, times - reach + ROUNDING, side="right") - 1
    known: NDArray[np.bool_] = (run >= 0) & (times <= lasts[run] + ROUNDING)
    if known.all() or not known.any():
        return everything
    warnings.warn(
        f"There is no result at {(~known).sum()} of the {len(times)} times, the first being "
        f"{times[~known].min():g}: each needs the target then and for the {reach:g} years before. "
        "To extend the target and bridge its gaps, pass moving_target.broken_line(target).",
        DataNote,
        stacklevel=3,
    )
    return known


def _observed(series: pd.Series) -> tuple[Floats, Floats, NDArray[np.intp]]:
    """The years that have a value, those values, and the positions after which there is a gap."""
    years, values = known_points(series, "target", "year")
    known = ~np.isnan(values)
    skips = np.diff(np.flatnonzero(known)) > 1
    years, values = years[known], values[known]
    return years, values, np.flatnonzero(skips | (np.diff(years) > 1 + ROUNDING))


def _joined(series: pd.Series) -> Function:
    years, values, gaps = _observed(series)
    cure = "or pass moving_target.broken_line(target)"

    def evaluate(times: Floats) -> Floats:
        if (times < years[0] - ROUNDING).any():
            raise InputError(
                f"The target starts in {years[0]:g}, but the oldest cohort needs it from "
                f"{times.min():g}. Ask for later times, {cure} to hold its first value before then."
            )
        if (times > years[-1] + ROUNDING).any():
            raise InputError(
                f"The target ends in {years[-1]:g}, but is needed up to {times.max():g}. "
                f"Ask for earlier times, {cure} to hold its last value."
            )
        for start, end in zip(years[gaps], years[gaps + 1], strict=True):
            if ((times > start + ROUNDING) & (times < end - ROUNDING)).any():
                raise InputError(
                    f"The target has no value between {start:g} and {end:g}. "
                    f"Fill the gap, {cure} to bridge it with a straight line."
                )
        return np.asarray(np.interp(times, years, values))

    return evaluate
