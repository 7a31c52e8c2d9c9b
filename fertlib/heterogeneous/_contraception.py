"""Contraceptive failure: the accounting of births, and the long run with fixed targets."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._notes import note
from fertlib._base._validate import Floats, number, numbers
from fertlib.errors import InputError
from fertlib.heterogeneous._distribution import TINY, Shares, axis, distribution, yearly_rate


@dataclass(frozen=True)
class Offset:
    """What a change in access to abortion does to the TFR, in births per woman."""

    immediate: float
    """The change in the TFR at once, before any woman reaches her target sooner."""
    lasting: float
    """The change in the TFR, and in completed fertility, once every cohort has adjusted."""
    abortions: float
    """The fall in abortions per woman at once: the change in the TFR if each added one birth."""

    @property
    def share(self) -> float:
        """The share of `abortions` that does not show in `lasting`, or NaN if there are none."""
        return 1 - self.lasting / self.abortions if self.abortions else float("nan")


def birth_rates(
    birth_rate: ArrayLike, timing_failure: ArrayLike, number_failure: ArrayLike, carried: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The planned and total birth rates of nonterminators, and the birth rate of terminators."""
    born = numbers("carried", carried, at_least=0, at_most=1)
    mistimed = born * numbers("timing_failure", timing_failure, at_least=0, at_most=1)
    unwanted = born * numbers("number_failure", number_failure, at_least=0, at_most=1)
    intended = numbers("birth_rate", birth_rate, above=0)
    if ((intended > 1) & (mistimed > 0)).any():
        raise InputError(
            "With timing failures, birth_rate must be at most 1: the accounting allows a woman "
            "one birth a year, planned or not."
        )
    planned = intended * (1 - mistimed)
    if (unwanted >= planned + mistimed).any():
        raise InputError(
            "number_failure is too high: women who want no more children must have a lower birth "
            "rate than women who want more."
        )
    return planned, planned + mistimed, unwanted


def _fixed_rates(
    birth_rate: float, timing_failure: float, number_failure: float, carried: float
) -> tuple[float, float, float]:
    planned, wanting, stopped = birth_rates(
        yearly_rate("birth_rate", birth_rate),
        number("timing_failure", timing_failure),
        number("number_failure", number_failure),
        number("carried", carried),
    )
    return float(planned), float(wanting), float(stopped)


def planning_status(
    nonterminators: ArrayLike | pd.Series,
    *,
    birth_rate: float = 0.3,
    timing_failure: float = 0,
    number_failure: float = 0,
    carried: float = 1,
) -> pd.DataFrame:
    """Births per woman-year by planning status, for each share p of `nonterminators` (Lee 2023).

    `birth_rate` is ``m*``, the rate at which nonterminators plan births. `timing_failure` is Q₂,
    their yearly rate of failure, and `number_failure` is Q₁, that of terminators. `carried` is the
    share of failures that become births, and multiplies both. The columns are::

        total      g   = p [m*(1 − Q₂) + Q₂ − Q₁] + Q₁
        wanted     g*  = g − (1 − p) Q₁
        planned    g** = g* − p Q₂ = m*(1 − Q₂) p
        mistimed   p Q₂
        unwanted   (1 − p) Q₁
    """
    planned, wanting, stopped = _fixed_rates(birth_rate, timing_failure, number_failure, carried)
    p = _proportions(nonterminators)
    columns = {
        "total": p * wanting + (1 - p) * stopped,
        "wanted": p * wanting,
        "planned": p * planned,
        "mistimed": p * (wanting - planned),
        "unwanted": (1 - p) * stopped,
    }
    index = nonterminators.index if isinstance(nonterminators, pd.Series) else None
    return pd.DataFrame(columns, index)


def _proportions(nonterminators: ArrayLike) -> Floats:
    """Shares from 0 to 1, allowing for the rounding in a sum of shares."""
    p = axis("nonterminators", nonterminators).round(12)
    return numbers("nonterminators", p, at_least=0, at_most=1)


def planned_rate(
    fertility: float,
    nonterminators: float,
    *,
    timing_failure: float = 0,
    number_failure: float = 0,
    carried: float = 1,
) -> float:
    """The rate at which nonterminators plan births, ``m* = g** / (p (1 − Q₂))`` (Lee 2023).

    This undoes `planning_status`: `fertility` is the observed rate g, in births per woman-year.
    A `DataNote` marks a result that the accounting does not allow: more than one birth a year, or
    a birth rate no higher among women who want more than among those who do not.
    """
    p = number("nonterminators", nonterminators, above=0, at_most=1)
    born = number("carried", carried, at_least=0, at_most=1)
    mistimed = born * number("timing_failure", timing_failure, at_least=0, below=1)
    unwanted = born * number("number_failure", number_failure, at_least=0, at_most=1)
    failures = p * mistimed + (1 - p) * unwanted
    planned = yearly_rate("fertility", fertility, zero=True) - failures
    if planned < 0:
        raise InputError(
            f"Failures alone give {failures:g} births a year, which is more than the fertility "
            f"of {fertility:g}."
        )
    rate = planned / (p * (1 - mistimed))
    if rate > 1 + TINY:
        note(
            f"A planned rate of {rate:.3g} is more than the one birth a year that the accounting "
            "allows. Too few women want more children to account for this fertility."
        )
    if unwanted and planned / p + mistimed <= unwanted:
        note(
            "These numbers give women who want more children no higher a birth rate than women "
            "who want no more, which the model does not allow."
        )
    return rate


def years_at_risk(shares: Shares, *, birth_rate: float = 0.3, span: float = 20) -> float:
    """Mean years spent as a terminator, at risk of a number failure, when targets are fixed.

    This is β − D/m if every target can be reached within the `span` β (Lee 2023).
    """
    m, span = yearly_rate("birth_rate", birth_rate), number("span", span, above=0)
    return max(span - float(distribution(shares).capped_mean(np.array(m * span))) / m, 0.0)


def steady_tfr(
    shares: Shares,
    *,
    birth_rate: float = 0.3,
    span: float = 20,
    timing_failure: float = 0,
    number_failure: float = 0,
    carried: float = 1,
) -> float:
    """The TFR when nothing changes: D + Q₁(β − D/m), if every target can be reached.

    Here ``m = m*(1 − Q₂) + Q₂``, and the arguments are those of `planning_status`. A woman whose
    target is out of reach has mβ births. This follows from Lee (2023), who does not state it.
    """
    _, wanting, stopped = _fixed_rates(birth_rate, timing_failure, number_failure, carried)
    at_risk = years_at_risk(shares, birth_rate=wanting, span=span)
    return wanting * (span - at_risk) + stopped * at_risk


def abortion_offset(
    shares: Shares,
    *,
    timing_failure: float,
    number_failure: float,
    before: float,
    after: float = 1,
    birth_rate: float = 0.3,
    span: float = 20,
) -> Offset:
    """The effect of changing the share of failures that become births from `before` to `after`.

    Targets and failure rates stay fixed. With T the `years_at_risk` before the change, abortions
    per woman fall by (after − before) [Q₂(β − T) + Q₁T]. The lasting change is the difference
    between two values of `steady_tfr`. Lee (2023) poses this calculation and leaves it open.
    """
    before = number("before", before, at_least=0, at_most=1)
    after = number("after", after, at_least=0, at_most=1)
    (_, m0, q0), (_, m1, q1) = (
        _fixed_rates(birth_rate, timing_failure, number_failure, c) for c in (before, after)
    )
    stopped, stopped_after = (years_at_risk(shares, birth_rate=m, span=span) for m in (m0, m1))
    wanting = span - stopped
    tfr_before = m0 * wanting + q0 * stopped
    return Offset(
        immediate=m1 * wanting + q1 * stopped - tfr_before,
        lasting=m1 * (span - stopped_after) + q1 * stopped_after - tfr_before,
        abortions=(after - before) * (timing_failure * wanting + number_failure * stopped),
    )
