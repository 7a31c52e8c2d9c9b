"""Ryder's (1964) translation between the total fertility of periods and of cohorts.

Equation numbers are those of Goldstein and Cassidy, "Amplified Changes: An Analysis of Four
Dynamic Fertility Models", in Schoen (ed.), Dynamic Demographic Analysis, Springer. Age groups
are graduated to single years first, with a `DataNote`. A cohort is year − age, as in `lexis`.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fertlib import lexis
from fertlib._base import _doubts
from fertlib._base._notes import note
from fertlib._base._validate import number, numbers, whole_labels
from fertlib._shifts import curves, tables
from fertlib.errors import InputError

__all__ = ["cohort_from_period", "moving_average", "period_from_cohort", "surface"]


def moving_average(tfr: pd.Series, baseline: pd.Series) -> pd.Series:
    """Completed fertility by cohort if timing never changes: ``Σ q(c + a)·f₀(a)`` (Eq 2.4).

    `tfr` (q) is the period TFR by year. `baseline` (f₀) is a schedule by age, and is scaled to
    sum to one. A cohort has a value only if `tfr` covers every age at which `baseline` has births.
    """
    if not isinstance(tfr, pd.Series) or not isinstance(baseline, pd.Series) or tfr.empty:
        raise InputError("tfr must be a Series by year, and baseline a Series by age.")
    level = pd.Series(
        numbers("tfr", tfr.to_numpy(), at_least=0, missing=True), whole_labels(tfr.index, "year")
    )
    shares = curves.shares(baseline).loc[lambda share: share > 0]
    ages = shares.index.to_numpy()
    cohorts = np.arange(level.index.min() - ages[0], level.index.max() - ages[-1] + 1)
    years = cohorts[:, None] + ages
    values = level.reindex(years.ravel()).to_numpy().reshape(years.shape) @ shares.to_numpy()
    return pd.Series(values, index=pd.Index(cohorts, name="cohort"), name="tfr")


def surface(
    schedule: pd.Series, slope: pd.Series, years: Iterable[int], *, origin: float | None = None
) -> pd.DataFrame:
    """The linear rates table ``f(a, t) = f(a, 0) + f′(a)·t`` (Eq 2.5).

    `schedule` holds the rates by age in the year `origin`, by default the first of `years`.
    `slope` (f′) is the yearly change at the same ages. No rate may become negative.
    """
    if not isinstance(schedule, pd.Series) or not isinstance(slope, pd.Series):
        raise InputError("schedule and slope must each be a Series by age.")
    ages, columns = whole_labels(schedule.index, "age"), curves.labels(years, "year")
    if not ages.equals(whole_labels(slope.index, "age")):
        raise InputError("schedule and slope must have the same ages.")
    elapsed = columns.to_numpy() - number("origin", columns[0] if origin is None else origin)
    start = numbers("schedule", schedule.to_numpy(), at_least=0)
    values = start[:, None] + np.outer(numbers("slope", slope.to_numpy()), elapsed)
    if (values < -1e-12).any():
        year, age = np.argwhere(values.T < -1e-12)[0]
        raise InputError(
            f"The rate at age {ages[age]} would be negative in {columns[year]}. "
            "Use a gentler slope or fewer years."
        )
    return pd.DataFrame(np.maximum(values, 0), index=ages, columns=columns).sort_index()


def cohort_from_period(rates: pd.DataFrame) -> pd.DataFrame:
    """The completed fertility implied by each year: ``CTFR(t − μ) ≈ TFR(t)·(1 + μ′)`` (note 3).

    μ is the period mean age at childbearing. One row for each year gives the translated `tfr`,
    the fractional `cohort` to which it belongs, and the `pace` μ′. The result is exact if every
    rate changes linearly. The end years, and years beside a gap, have no value. A `DataNote` names
    the years that are translated by an implausible amount, or rest on the UN's frozen age pattern.
    """
    table = tables.single_years(rates)
    total, mean_age, pace = _moments(table, table.sum(skipna=False))
    cohort = table.columns.to_numpy() - mean_age
    translated = total * (1 + pace)
    if translated.isna().all():
        note("Ryder's translation has no value: it needs three years in a row.")
    _doubts.report("Ryder's translation", _doubts.of_adjusted(translated, table))
    return pd.DataFrame({"cohort": cohort, "tfr": translated, "pace": pace})


def period_from_cohort(
    rates: pd.DataFrame, *, first_age: int = 15, last_age: int = 49
) -> pd.DataFrame:
    """The period TFR implied by each cohort: ``TFR(c + μ) ≈ CTFR(c)·(1 − μ′)`` (Eq 2.6).

    μ is the cohort mean age at childbearing. One row for each cohort gives the translated `tfr`,
    the fractional `year` to which it belongs, and the `pace` μ′. A cohort has a value if it and
    both its neighbours are complete: see `lexis.completed` for `first_age` and `last_age`.

    The result is exact if every rate changes linearly, for cohorts seen at every age of the
    table. Divide a TFR by 1 − `pace` for the equation as printed, with the cohort on the left.
    """
    table = tables.single_years(rates)
    completed = lexis.completed(table, first_age=first_age, last_age=last_age)["tfr"]
    total, mean_age, pace = _moments(lexis.to_cohort(table), completed)
    year = completed.index.to_numpy() + mean_age
    translated = total * (1 - pace)
    doubts = _doubts.too_large(translated, total, "their completed fertility")
    _doubts.report("Ryder's translation", doubts, where="for the cohorts of")
    return pd.DataFrame({"year": year, "tfr": translated, "pace": pace})


def _moments(table: pd.DataFrame, total: pd.Series) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Each column's total, its mean age label, and the derivative of that mean.

    Labels serve for ages because the half year to the middle of an age cancels the half year to
    the middle of a calendar year. The derivative is Σ (a − μ)·f′(a) / total, as in note 2. With
    f′ as a centred difference it is exact on a linear surface, which a difference of means is not.
    """
    births = np.where(total.to_numpy() > 0, total.to_numpy(), np.nan)
    ages, dates = table.index.to_numpy(), table.columns.to_numpy()
    mean_age = np.nansum(ages[:, None] * table.to_numpy(), axis=0) / births
    before, after = (table.reindex(columns=dates + lag).to_numpy() for lag in (-1, 1))
    pull = np.nansum((ages[:, None] - mean_age) * (after - before) / 2, axis=0)
    known = dates[total.notna()]
    flanked = np.isin(dates - 1, known) & np.isin(dates + 1, known)
    pace = np.where(flanked, pull / births, np.nan)
    return total, pd.Series(mean_age, total.index), pd.Series(pace, total.index)
