"""Cohorts of women who follow the lecture's rule, with fractional births."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, number
from fertlib.errors import InputError
from fertlib.heterogeneous._contraception import birth_rates
from fertlib.heterogeneous._distribution import Shares, distribution, yearly_rate
from fertlib.heterogeneous._grid import Grid, grid, note_floor, padded
from fertlib.moving_target._targets import Target, vectorised


@dataclass(frozen=True, eq=False)
class Simulation:
    """Series by time, and tables of single years of duration (rows) by time (columns)."""

    tfr: pd.Series
    """Period total fertility, in births per woman: the sum of `rates` over durations."""
    wanted_tfr: pd.Series
    """The TFR without number failures: the sum of ``g*``."""
    planned_tfr: pd.Series
    """The TFR without number or timing failures: the sum of ``g**``."""
    completed: pd.Series
    """The mean number of children of the cohort that reaches the end of its span."""
    rates: pd.DataFrame
    """Births per woman-year, g(x, t). A last year that the span cuts short has fewer births."""
    nonterminators: pd.DataFrame
    """The share who want more, p(x, t). A woman who keeps pace with a rising target counts for
    the fraction of her time that this takes, so that g = mp when there are no failures."""
    no_longer_wanted: pd.DataFrame
    """Children per woman who were wanted once, but exceed their mother's present target."""


def simulate(
    target: Target,
    times: ArrayLike,
    *,
    shares: Shares,
    birth_rate: float = 0.3,
    span: float = 20,
    timing_failure: Target = 0,
    number_failure: Target = 0,
    carried: Target = 1,
    steps_per_year: int = 20,
) -> Simulation:
    """Follow cohorts of women under any path of the mean target (Lee 2023).

    The distribution `shares` slides, keeping its shape, so that its mean is `target`, D(t). For
    `span` years (β), a woman bears children at `birth_rate` (m) whenever she has fewer than her
    own target. Births are fractional and are never undone. Nothing is random. A target that slides
    below zero counts as zero, with a `DataNote`. A continuous distribution becomes 40 classes.

    `timing_failure` (Q₂), `number_failure` (Q₁) and `carried` (the share of failures that become
    births) are as in `planning_status`. Each is a number, a function of time or a Series by year.
    With timing failures, `birth_rate` is the planned rate ``m*``. A birth from a number failure
    counts towards its mother's target if that later rises.

    Paths are read from `span` years before the first time. The TFR is accurate to about half of
    the target's change in one step, and a sudden change is spread over one step.
    """
    steps = grid(times, span, steps_per_year)
    classes = distribution(shares).classes()
    mean = padded(target, steps.times, span)(steps.nodes)
    targets = (classes.sizes - classes.mean)[:, None] + mean
    planned, wanting, stopped = birth_rates(
        yearly_rate("birth_rate", birth_rate),
        _path("timing_failure", timing_failure, steps, span),
        _path("number_failure", number_failure, steps, span),
        _path("carried", carried, steps, span),
    )
    note_floor(targets.min())
    seeking, regretted, completed = _follow(steps, targets, classes.weights, wanting, stopped)

    # Only the periods in which every duration is present are reported.
    depth = len(steps.fractions)
    middles, ends = steps.middles[depth - 1 :], steps.nodes[depth:]
    planned, wanting, stopped = (rate[depth - 1 :] for rate in (planned, wanting, stopped))
    starts = np.arange(0, depth, steps.per_year, dtype=np.intp)
    widths = np.add.reduceat(steps.fractions, starts)[:, None] / steps.per_year
    rates = wanting * seeking + stopped * (widths - seeking)

    def series(name: str, values: Floats, known: Floats) -> pd.Series:
        return pd.Series(np.interp(steps.times, known, values), steps.index, name=name)

    def table(values: Floats, known: Floats) -> pd.DataFrame:
        rows = np.array([np.interp(steps.times, known, row) for row in values])
        return pd.DataFrame(rows, pd.RangeIndex(len(rows), name="duration"), steps.index)

    return Simulation(
        tfr=series("tfr", rates.sum(axis=0), middles),
        wanted_tfr=series("wanted_tfr", wanting * seeking.sum(axis=0), middles),
        planned_tfr=series("planned_tfr", planned * seeking.sum(axis=0), middles),
        completed=series("completed", completed, ends),
        rates=table(rates, middles),
        nonterminators=table((seeking / widths).clip(0, 1), middles),
        no_longer_wanted=table(regretted / widths, ends),
    )


def _follow(
    steps: Grid, targets: Floats, weights: Floats, wanting: Floats, stopped: Floats
) -> tuple[Floats, Floats, Floats]:
    """Advance every class of every cohort together, one step of duration at a time.

    Returns, by period: the years spent wanting more and the child-years no longer wanted, in each
    year of duration, and completed fertility.
    """
    depth, step = len(steps.fractions), 1 / steps.per_year
    periods = targets.shape[1] - 1
    shown = periods - depth + 1
    least, extra = stopped * step, (wanting - stopped) * step
    # With the target linear within a step, the fraction of the step that a woman spends below it
    # is a clipped linear function of her children so far: (reach − children) × scale.
    rise = targets[0, 1:] - targets[0, :-1]
    outrun = np.maximum(rise - least, 0)
    reach = targets[:, :-1] + outrun
    scale = 1 / (outrun + np.maximum(least + extra - rise, 0))
    floored = targets[:, 1:].clip(min=0)
    failures = bool(least.any())

    # Column c is the cohort that begins at node c. After i steps it is in period c + i.
    children, never_wanted = np.zeros((2, len(weights), periods))
    seeking, regretted = np.zeros((2, (depth - 1) // steps.per_year + 1, shown))
    before = np.zeros(shown)
    for i, fraction in enumerate(steps.fractions.tolist()):
        have = children[:, : periods - i]
        below = reach[:, i:] - have
        below *= scale[i:]
        below.clip(0, 1, out=below)
        if fraction < 1:
            below *= fraction
        have += below * extra[i:]
        if failures:
            have += fraction * least[i:]
            surplus = np.maximum(have - floored[:, i:], 0)
            # Failures are a woman's latest births, so a rising target absorbs them last.
            never = never_wanted[:, : periods - i]
            np.minimum(never + (fraction - below) * least[i:], surplus, out=never)
            surplus -= never
        else:
            surplus = np.maximum(have[:, -shown:] - floored[:, -shown:], 0)
        after = weights @ surplus[:, -shown:]
        seeking[i // steps.per_year] += weights @ below[:, -shown:]
        regretted[i // steps.per_year] += fraction * (before + after)
        before = after
    return step * seeking, step * regretted / 2, weights @ children[:, :shown]


def _path(name: str, value: Target, steps: Grid, span: float) -> Floats:
    """A rate or share in the middle of each step, whether it is fixed or changes."""
    if callable(value):
        return vectorised(value, name, "time")(steps.middles)
    if not isinstance(value, pd.Series):
        return np.full(len(steps.middles), number(name, value))
    try:
        return padded(value, steps.times, span, hold=True)(steps.middles)
    except InputError as error:
        raise InputError(re.sub(r"\btarget\b", name, str(error))) from None
