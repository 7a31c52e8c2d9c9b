"""Births cannot be undone: Section V of Lee (1980), extended to targets that rise again."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, number, numbers
from fertlib.errors import InputError
from fertlib.moving_target._adjustment import Adjustment
from fertlib.moving_target._quadrature import find_edges, windows
from fertlib.moving_target._targets import ROUNDING, Function, broadcast

_MOST_STEPS = 300_000
_MOST_WORK = 5e8  # Steps times cohorts: some ten seconds.


def irreversible_additional(
    initial: ArrayLike,
    fall: ArrayLike,
    elapsed: ArrayLike,
    *,
    rate: ArrayLike = 0.18,
    remaining_births: float = 1.5,
) -> Floats:
    """Children still wanted by a cohort whose target has only fallen: Lee (1980), Eq 49.

    A(t) = A(0) exp(−λt − fall / α). A(0) is `initial`, the children still wanted when the target
    began to drop, t is the years `elapsed` since, and `fall` is the drop so far, in children. λ is
    `rate`, and the birth rate is λA (Eqs 50, 51 and 53). The arguments broadcast.

    α, `remaining_births`, is the number still wanted by a woman who has not finished. The formula
    needs `initial` to be at most α, so that the share not finished, A / α, is at most one. `cohort`
    has no such limit.
    """
    alpha = number("remaining_births", remaining_births, above=0)
    start, drop, years, speed = broadcast(
        initial=numbers("initial", initial, at_least=0, at_most=alpha),
        fall=numbers("fall", fall, at_least=0),
        elapsed=numbers("elapsed", elapsed, at_least=0),
        rate=numbers("rate", rate, above=0),
    )
    return np.asarray(start * np.exp(-speed * years - drop / alpha))[()]


def follow(
    path: Function,
    adjustment: Adjustment,
    alpha: float,
    times: Floats,
    married: Floats | None = None,
) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """For each distinct time in turn: that time, and the cohorts' marriage dates, A and U.

    The cohorts are those of `married`, or by default one for each step of the clock. Each step
    has half of its births, then the whole change in the target, then the other half. Each part is
    solved exactly, and a jump in the target gets a step of its own.
    """
    alpha = number("remaining_births", alpha, above=0)
    span, times = adjustment.span, np.unique(times)
    starts = times - span if married is None else np.maximum(times - span, married.min())
    clock = _clock(path, starts, times, adjustment.highest)
    clock = clock if married is None else np.union1d(clock, married)
    married = clock if married is None else np.unique(married)
    level = numbers("Under irreversibility, the target", path(clock), at_least=-ROUNDING).clip(0)
    oldest = np.searchsorted(married, clock - span - ROUNDING)
    begun = np.searchsorted(married, clock, side="right")
    if (begun - oldest).sum() > _MOST_WORK:
        raise _too_much()

    additional = level[np.searchsorted(clock, married)]
    surplus, total = np.zeros(len(married)), np.zeros(len(married))
    for i, wanted in enumerate(np.isin(clock, times)):
        if i:
            live = slice(oldest[i], begun[i - 1])
            reached = adjustment.total(clock[i] - married[live])
            kept = np.exp((total[live] - reached) / 2)
            total[live] = reached
            gap = additional[live] * kept
            change = level[i] - level[i - 1]
            moved = _set_aside(gap, surplus[live], change, alpha)
            gap = np.maximum(gap + (change + moved), 0) * kept
            # A above D would mean more births no longer wanted than births.
            additional[live] = np.minimum(gap, level[i])
            surplus[live] = np.maximum(surplus[live] + moved - (gap - additional[live]), 0)
        if wanted:
            live = slice(oldest[i], begun[i])
            yield clock[i], married[live], additional[live].copy(), surplus[live].copy()


def _set_aside(gap: Floats, surplus: Floats, change: float, alpha: float) -> Floats:
    """The change in births no longer wanted as the target moves: dU = −(1 − p) dD, integrated."""
    if change <= 0:
        # While A is above α nobody has finished, and the fall comes off A in full.
        in_full = np.minimum(np.maximum(gap - alpha, 0), -change)
        rest = change + in_full
        return (gap - in_full) * np.expm1(rest / alpha) - rest
    room = alpha * np.log(alpha / np.clip(gap, 1e-300, alpha))
    shared = np.minimum(room, change)
    return -np.minimum(np.maximum(shared - gap * np.expm1(shared / alpha), 0), surplus)


def _clock(path: Function, starts: Floats, ends: Floats, rate: float) -> Floats:
    """Steps that are short beside both the rate of adjustment and the target's own movements."""
    edges = find_edges(path, starts, ends, "target")
    width = np.diff(edges)
    steps = np.where(width > ROUNDING, np.maximum(np.ceil(width * 20 * max(rate, 1)), 20), 1)
    steps[np.isin(edges[:-1], windows(starts, ends)[1])] = 1  # Between windows nothing is needed.
    if steps.sum() > _MOST_STEPS:
        raise _too_much()
    marks = np.r_[0, steps.cumsum()]
    return np.unique(np.r_[np.interp(np.arange(marks[-1] + 1), marks, edges), starts, ends])


def _too_much() -> InputError:
    return InputError(
        "Irreversibility would take too many steps here. "
        "Use a lower rate, a smoother target or a shorter run of times."
    )
