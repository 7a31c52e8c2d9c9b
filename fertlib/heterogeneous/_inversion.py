"""From fertility by duration back to the distribution of targets."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertlib._base._notes import note
from fertlib._base._validate import Floats, numbers
from fertlib.errors import InputError
from fertlib.heterogeneous._distribution import TINY, yearly_rate


@dataclass(frozen=True, eq=False)
class Inversion:
    """The shares of women by desired size that a duration schedule implies.

    The last size means "this many or more", as the schedule ends before larger targets show.
    """

    raw: pd.Series
    """The shares as the formula gives them. They sum to 1, but some may be negative."""
    shares: pd.Series
    """The nearest shares that a population could have: `raw`, if none of it is negative."""
    negative: float
    """The total size of the negative raw shares: zero if the model can produce the schedule."""


def implied_density(fertility: pd.Series, *, birth_rate: float = 0.3) -> pd.Series:
    """The density of a continuous distribution of targets, f(y) = −g′(y/m) / m².

    `fertility` is g, in births per woman-year, at the exact durations in its index, and
    `birth_rate` is m. Each difference of g gives f midway between its two durations. Where g rises
    f is negative, and where g lies outside 0 to m, the share who want more lies outside 0 to 1.
    The density is then returned as it is, with a `DataNote`.

    Lee (2023) prints the divisor as m, with which f would integrate to m and not to 1.
    """
    m = yearly_rate("birth_rate", birth_rate)
    durations, rates = _schedule(fertility)
    density = -np.diff(rates) / np.diff(durations) / m**2
    if (density < -TINY).any():
        note(
            f"Fertility rises after duration {durations[np.argmax(density < -TINY)]:g}, which the "
            "model cannot produce, so part of the implied density is negative."
        )
    outside = (rates < -TINY) | (rates > m + TINY)
    if outside.any():
        note(
            f"The rate at duration {durations[outside][0]:g} is {rates[outside][0]:.3g}, but the "
            f"model's rates lie between 0 and the birth_rate of {m:g}. No population has the "
            "implied density."
        )
    sizes = m * (durations[:-1] + durations[1:]) / 2
    return pd.Series(density, pd.Index(sizes, name="children"), name="density")


def implied_shares(
    fertility: pd.Series, *, birth_rate: float = 0.3, warn: bool = True
) -> Inversion:
    """The shares who want 0, 1, 2 ... children, from fertility by duration (Lee 2023).

    `fertility` is g, in births per woman-year, in groups of duration. Its index holds each group's
    lower bound, from 0, and the last group is as wide as the one before it. `birth_rate` is m.

    This is `implied_density` for whole numbers. Births between durations (k − 1)/m and k/m are all
    k-th births, so their number is F(k), and the share who want exactly k is F(k) − F(k + 1). The
    result is exact if those durations are bounds of groups. Otherwise neighbouring shares blur,
    because births are taken to be even within a group. Groups wider than 1/m years cannot tell
    neighbouring sizes apart at all, and get a `DataNote`.

    Noise, or a model that does not fit, can make a share negative. F is then replaced by the
    nearest non-increasing sequence between 0 and 1 (least squares). The result holds both versions,
    and a `DataNote` says so. Negative rates, which differencing a survey's mean parities can give,
    are treated as such noise. If `warn` is false there are no notes.
    """
    m = yearly_rate("birth_rate", birth_rate)
    durations, rates = _schedule(fertility)
    if durations[0] != 0:
        raise InputError(
            f"The schedule must start at duration 0, not {durations[0]:g}. Index it by years "
            "since childbearing began, not by age."
        )
    edges = np.append(durations, 2 * durations[-1] - durations[-2])
    largest = int(m * edges[-1] + 1e-6)
    if largest < 1:
        raise InputError(
            f"The schedule covers {edges[-1]:g} years, but one birth takes {1 / m:.3g} at this "
            "birth_rate. Give a longer schedule."
        )
    children = np.append(0, np.cumsum(rates * np.diff(edges)))
    at_least = np.diff(np.interp(np.arange(largest + 1) / m, edges, children))
    possible = _levelled(at_least).clip(0, 1)
    raw = _exactly(at_least)
    negative = float(raw[raw < 0].abs().sum())
    # A wide group does no harm once every woman has stopped.
    widest = np.diff(edges)[rates != 0].max(initial=0)
    if m * widest > 1 + 1e-6 and warn:
        note(
            f"A group of durations {widest:g} years wide holds more than one birth at this "
            f"birth_rate, so neighbouring sizes are mixed. Use groups of {1 / m:.3g} years or less."
        )
    if negative and warn:
        note(
            f"The schedule implies negative shares ({raw[raw < 0].sum():.3g} in all): fertility "
            "rises with duration, or lies outside 0 to birth_rate. They are kept in .raw, and "
            ".shares is the nearest possible distribution."
        )
    return Inversion(raw, _exactly(possible), negative)


def _levelled(values: Floats) -> Floats:
    """The nearest non-increasing sequence: each stretch that rises is pooled at its mean."""
    pools: list[tuple[float, int]] = []
    for total in values.tolist():
        count = 1
        while pools and pools[-1][0] / pools[-1][1] < total / count:
            earlier, length = pools.pop()
            total, count = total + earlier, count + length
        pools.append((total, count))
    return np.array([total / count for total, count in pools for _ in range(count)])


def _exactly(at_least: Floats) -> pd.Series:
    """Shares by size from F(1), F(2) ..., without rounding noise around zero."""
    shares = -np.diff(at_least, prepend=1, append=0)
    index = pd.RangeIndex(len(shares), name="children")
    return pd.Series(np.where(abs(shares) < TINY, 0, shares), index, name="share")


def _schedule(fertility: pd.Series) -> tuple[Floats, Floats]:
    if not isinstance(fertility, pd.Series) or len(fertility) < 2:
        raise InputError("fertility must be a pandas Series of rates at two or more durations.")
    durations = numbers("Each duration", fertility.index.to_numpy(), at_least=0, at_most=1000)
    rates = numbers("Each rate", fertility.to_numpy(), missing=True)
    if (np.diff(durations) <= 0).any():
        raise InputError("The durations must be distinct and in increasing order.")
    if np.isnan(rates).any():
        gap = durations[np.isnan(rates)][0]
        raise InputError(f"The rate at duration {gap:g} is missing. End the schedule before it.")
    yearly_rate("A rate", np.abs(rates).max(), zero=True)
    return durations, rates
