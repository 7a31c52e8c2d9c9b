"""The grid of time and duration on which cohorts are followed."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._notes import note
from fertlib._base._validate import Floats, number
from fertlib.errors import InputError
from fertlib.heterogeneous._distribution import TINY
from fertlib.moving_target._targets import Function, Target, as_function, as_times

_MOST_STEPS = 200_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Equal steps of time, from one span before the first time asked for to just after the last.

    A cohort begins at each node. Nodes are multiples of the step, so that a result does not depend
    on which other times were asked for.
    """

    times: Floats
    index: pd.Index
    nodes: Floats
    per_year: int
    fractions: Floats
    """How much of each step of duration lies within the span: 1, except perhaps for the last."""

    @property
    def middles(self) -> Floats:
        return self.nodes[:-1] + 0.5 / self.per_year


def grid(times: ArrayLike, span: float, steps_per_year: int, margin: float = 0) -> Grid:
    """The grid for `times`, with `margin` more years at each end."""
    index = as_times(times)
    at = index.to_numpy(dtype=float)
    per_year = count("steps_per_year", steps_per_year, at_least=1)
    steps = number("span", span, at_least=0.01, at_most=100) * per_year
    depth = int(np.ceil(steps - TINY))
    first = np.floor((at.min() - margin) * per_year) - depth - 1
    last = np.ceil((at.max() + margin) * per_year) + 1
    if last - first > _MOST_STEPS:
        raise InputError(
            f"The times from {at.min():g} to {at.max():g} need {last - first:.3g} steps, which is "
            "too many. Ask for a shorter period."
        )
    fractions = np.minimum(steps - np.arange(depth), 1)
    return Grid(at, index, np.arange(first, last + 1) / per_year, per_year, fractions)


def padded(target: Target, times: Floats, span: float, *, hold: bool = False) -> Function:
    """`target` as a function that may be read a little outside the years that `times` need.

    A Series must cover those years. Before its start it is held level. After its end it keeps its
    last slope, or with `hold` its last value.
    """
    path = as_function(target)
    if not isinstance(target, pd.Series):
        return path
    path(np.array([times.min() - span, times.max()]))
    known = target.dropna().index.to_numpy(dtype=float)

    def read(points: Floats) -> Floats:
        inside = points.clip(known.min(), known.max())
        if hold:
            return path(inside)
        mirrored = (inside - (points - inside).clip(min=0)).clip(min=known.min())
        return 2 * path(inside) - path(mirrored)

    return read


def count(name: str, value: object, *, at_least: int) -> int:
    """`value` as a checked whole number."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < at_least:
        raise InputError(f"{name} must be a whole number of at least {at_least}, not {value!r}.")
    return int(value)


def note_floor(lowest: float) -> None:
    """Tell the caller of a simulation if some targets were raised to zero."""
    if lowest < -1e-6:
        note(
            f"Sliding the distribution takes some targets below zero (to {lowest:.3g}). They count "
            "as zero, so the mean target is then above the one given."
        )
