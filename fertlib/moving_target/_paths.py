"""Ready-made paths of the target. Each takes a time, or an array of times, in years."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, number, numbers
from fertlib.moving_target._targets import Function, known_points

TargetPath = Callable[[ArrayLike], Floats]


def constant(level: float = 2.6) -> TargetPath:
    """A target that stays at `level` children for ever."""
    level = number("level", level, at_least=0)
    return _path(lambda times: np.full(times.shape, level))


def step(before: float = 2.0, after: float = 3.0, at: float = 0.0) -> TargetPath:
    """A target that jumps from `before` to `after` children. At time `at` it has jumped."""
    before, after = _levels(before, after)
    at = number("at", at)
    return _path(lambda times: np.where(times < at, before, after))


def linear(
    before: float = 2.0, after: float = 3.0, start: float = 0.0, end: float = 10.0
) -> TargetPath:
    """A target that moves in a straight line from `before` to `after` children.

    It is constant until time `start` and again from time `end`. The defaults give the slope of
    Lee's (1980) Figure 5, one child a decade.
    """
    levels, dates = _levels(before, after), _dates(start, end)
    return _path(lambda times: np.interp(times, dates, levels))


def cycle(
    mean: float = 2.6, amplitude: float = 0.5, cycle_length: float = 50.0, *, trough: float = 0.0
) -> TargetPath:
    """A target that swings `amplitude` children either side of `mean`: Lee (1980), Eq 21.

    D(t) = D̄ − a cos((t − trough) / w), where D̄ is `mean`, a is `amplitude` and 2πw is
    `cycle_length`, in years. The target is lowest at time `trough` and peaks half a cycle later.
    """
    mean = number("mean", mean, at_least=0)
    amplitude = number("amplitude", amplitude, at_least=0, at_most=mean)
    frequency = 2 * np.pi / number("cycle_length", cycle_length, above=0)
    trough = number("trough", trough)
    return _path(lambda times: mean - amplitude * np.cos(frequency * (times - trough)))


def transition(
    before: float = 6.0, after: float = 3.0, start: float = 100.0, end: float = 120.0
) -> TargetPath:
    """A target that moves from `before` to `after` children along half a sine wave.

    It is constant until time `start` and again from time `end`. The defaults are those of Lee's
    (1980) Figure 7.
    """
    (before, after), dates = _levels(before, after), _dates(start, end)
    return _path(
        lambda times: (
            before + (after - before) * np.sin(np.interp(times, dates, (0, np.pi / 2))) ** 2
        )
    )


def broken_line(points: pd.Series | Mapping[float, float]) -> TargetPath:
    """A target that joins `points`, children by time, with straight lines.

    It bridges gaps and missing values, and holds its first and last values for ever. Use it to
    say that a Series may be extended in this way, or to draw a path such as a V.
    """
    series = pd.Series(dict(points)) if isinstance(points, Mapping) else points
    dates, levels = known_points(series, "points", "time")
    known = ~np.isnan(levels)
    return _path(lambda times: np.interp(times, dates[known], levels[known]))


def _path(formula: Function) -> TargetPath:
    def target(times: ArrayLike) -> Floats:
        return np.asarray(formula(numbers("Each time", times)))[()]

    return target


def _levels(before: float, after: float) -> tuple[float, float]:
    return number("before", before, at_least=0), number("after", after, at_least=0)


def _dates(start: float, end: float) -> tuple[float, float]:
    start = number("start", start)
    return start, number("end", end, above=start)
