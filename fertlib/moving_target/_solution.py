"""The model solved for any path of the target."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, number, numbers
from fertlib.moving_target import _negative
from fertlib.moving_target._adjustment import Adjustment, Rate, Weights, as_adjustment
from fertlib.moving_target._irreversible import follow
from fertlib.moving_target._quadrature import find_edges, integrate
from fertlib.moving_target._targets import Function, Target, as_function, as_times, with_history

_COLUMNS = ("additional", "rates", "cumulated", "no_longer_wanted")
_LATEST = 1e10  # Far beyond this, floats cannot tell nearby dates apart.


@dataclass(frozen=True, eq=False)
class Surfaces:
    """The state of every cohort. Each table has durations as rows and times as columns."""

    additional: pd.DataFrame
    """Additional desired fertility, A: children per woman still wanted."""
    rates: pd.DataFrame
    """Births per woman-year, g."""
    cumulated: pd.DataFrame
    """Births per woman so far, C."""
    no_longer_wanted: pd.DataFrame
    """Those of the births so far that are no longer wanted, U. Zero unless `irreversible`."""


def period_tfr(
    target: Target,
    times: ArrayLike,
    *,
    rate: Rate = 0.18,
    span: float = 20,
    irreversible: bool = False,
    remaining_births: float = 1.5,
) -> pd.Series:
    """The period TFR at each of `times`, in births per woman: Lee (1980), Eq 15.

    F(t) = λβ D(t) − λ² ∫ (β − s) exp(−λs) D(t − s) ds, over s from 0 to β.

    `target`, D, is desired family size: a function of time in years, or a Series by year. A
    function may jump or bend anywhere, and need not accept arrays; a blip shorter than about a
    month can be missed. A Series gives the target at each instant of its index, joined by straight
    lines. A time has a TFR only if the Series covers it and the `span` years before, with no gap
    of more than a year. Other times have no value, with a `DataNote`, and if no time has one that
    is an error. `broken_line` extends a Series and bridges its gaps.

    `rate`, λ, is the share of the children still wanted that is born in a year. It is a number, a
    function of duration, or a Series by duration in which each value holds until the next. A rate
    that varies must lie from 0 to 20. `span`, β, is the years from marriage to sterility.

    In the basic model a falling target can make rates negative. A `DataNote` says when those cancel
    over a tenth of the births at other durations. With `irreversible`, only the
    share p = min(1, A / α) of women who have not finished can respond to a fall, where α is
    `remaining_births`. The rest of the fall turns births into births no longer wanted, U
    (Eqs 39-46), which never exceed the births so far. The paper leaves open what a later rise
    does. Here it undoes a fall: women who have finished first come to want those children again,
    and resume childbearing once U is zero.

    The basic model is accurate to about ten digits, and the irreversible one to about four.
    """
    path, index, adjustment = as_function(target), as_times(times), as_adjustment(rate, span)
    known = with_history(target, _dates(index), adjustment.span)
    now, tfr = _dates(index)[known], np.full(len(index), np.nan)
    if irreversible:
        found = {}
        for time, married, additional, _ in follow(path, adjustment, remaining_births, now):
            # The trapezium rule, bent to be exact when A declines exponentially with duration.
            weights = np.tanh(-np.diff(adjustment.total(time - married)) / 2)
            found[float(time)] = weights @ (additional[1:] + additional[:-1])
        tfr[known] = [found[time] for time in now]
    else:
        edges = find_edges(path, now - adjustment.span, now, "target")
        attained = -np.expm1(-adjustment.total(np.array(adjustment.span)))
        tfr[known] = attained * path(now) + _backlog(path, edges, now, adjustment.period_weights())
        _negative.note_tfr(
            tfr[known], _negative.rough_rates(path, now, adjustment), adjustment.span
        )
    return pd.Series(tfr, index=index, name="tfr")


def surfaces(
    target: Target,
    times: ArrayLike,
    *,
    rate: Rate = 0.18,
    span: float = 20,
    durations: ArrayLike | None = None,
    irreversible: bool = False,
    remaining_births: float = 1.5,
) -> Surfaces:
    """Additional desired fertility, birth rates and cumulated fertility by duration and time.

    C(x, t) = λ ∫ exp(−λs) D(t − s) ds over s from 0 to x, A = D − C and g = λA: Lee (1980),
    Eqs 1-7. The values hold at exact `durations`, by default each whole year from 0 to `span`, and
    `span` itself. The other arguments are those of `period_tfr`. Negative rates get a `DataNote`.
    """
    path, columns, adjustment = as_function(target), as_times(times), as_adjustment(rate, span)
    index, x = _durations(durations, adjustment.span)
    known = with_history(target, _dates(columns), adjustment.span if irreversible else x.max())
    now = _dates(columns)[known]
    if irreversible:
        # Cohorts are close enough together to interpolate between.
        found = {
            float(time): [np.interp(time - x, married, values) for values in state]
            for time, married, *state in follow(path, adjustment, remaining_births, now)
        }
        additional, surplus = np.stack([found[time] for time in now], axis=-1)
        tables = _irreversible(adjustment, x[:, None], path(now), additional, surplus)
    else:
        edges = find_edges(path, now - x.max(), now, "target")
        backlog = np.array([_backlog(path, edges, now, adjustment.cohort_weights(at)) for at in x])
        tables = _reversible(adjustment, x[:, None], path(now), backlog)
    whole = np.full((len(tables), len(index), len(columns)), np.nan)
    whole[:, :, known] = tables
    return Surfaces(*(pd.DataFrame(table, index=index, columns=columns) for table in whole))


def cohort(
    target: Target,
    married: float = 0,
    *,
    rate: Rate = 0.18,
    span: float = 20,
    durations: ArrayLike | None = None,
    irreversible: bool = False,
    remaining_births: float = 1.5,
) -> pd.DataFrame:
    """The life of the cohort that marries at time `married`, by duration of marriage.

    The columns are `target` and the four of `Surfaces`. The arguments are those of `surfaces`.
    With `irreversible` this solves Eqs 39-46 of Lee (1980), for any target. A Series must cover
    the cohort's life up to the last of `durations`.
    """
    path, adjustment = as_function(target), as_adjustment(rate, span)
    index, x = _durations(durations, adjustment.span)
    start = np.array([number("married", married, at_least=-_LATEST, at_most=_LATEST)])
    now = start + x
    if irreversible:
        states = follow(path, adjustment, remaining_births, now, start)
        found = {float(time): np.concatenate(state) for time, _, *state in states}
        additional, surplus = np.transpose([found[time] for time in now])
        tables = _irreversible(adjustment, x, path(now), additional, surplus)
    else:
        edges = find_edges(path, start, start + x.max(), "target")
        backlog = [_backlog(path, edges, start + at, adjustment.cohort_weights(at)) for at in x]
        tables = _reversible(adjustment, x, path(now), np.concatenate(backlog))
    columns = {"target": path(now), **dict(zip(_COLUMNS, tables, strict=True))}
    return pd.DataFrame(columns, index=index)


def _dates(times: pd.Index) -> Floats:
    return numbers("Each time, in years,", times, at_least=-_LATEST, at_most=_LATEST)


def _durations(durations: ArrayLike | None, span: float) -> tuple[pd.Index, Floats]:
    if durations is None:
        whole = np.arange(int(span) + 1)
        durations = whole if whole[-1] == span else np.r_[whole, span]
    index = as_times(durations, "duration")
    return index, numbers("Each duration, being within the span,", index, at_least=0, at_most=span)


def _reversible(adjustment: Adjustment, x: Floats, level: Floats, backlog: Floats) -> list[Floats]:
    total = adjustment.total(x)
    additional = level * np.exp(-total) + backlog
    _negative.note_values(additional)
    cumulated = -level * np.expm1(-total) - backlog
    return [additional, adjustment.rate(x) * additional, cumulated, np.zeros_like(additional)]


def _irreversible(
    adjustment: Adjustment, x: Floats, level: Floats, additional: Floats, surplus: Floats
) -> list[Floats]:
    return [additional, adjustment.rate(x) * additional, level - additional + surplus, surplus]


def _backlog(path: Function, edges: Floats, now: Floats, weights: Weights) -> Floats:
    """The weighted sum of D(t) − D(t − s): how far women are behind today's target's schedule.

    Taking the difference first keeps the result accurate when the rate is very high.
    """
    weight, own = weights
    level = path(now)
    return integrate(
        lambda row, ago: weight(ago) * (level[row] - path(now[row] - ago)), own, now, edges
    )
