"""The surface that cohort shifts make: simulated, fitted, and carried into the future."""

from collections.abc import Iterable
from typing import overload

import numpy as np
import pandas as pd

from fertlib import measures
from fertlib._base import _doubts, _frozen
from fertlib._base._validate import Floats, whole
from fertlib._shifts import curves, fitting, tables
from fertlib._shifts.curves import AGES, Baseline, Curve
from fertlib._shifts.fitting import Fit, FitByOrder
from fertlib._shifts.tables import ByOrder
from fertlib.cohort_shift._estimate import Normalize, adjusted_tfr, estimate
from fertlib.errors import InputError

# Across a longer gap too few cohorts link the shifts on one side to those on the other.
_LONGEST_GAP = 10
_ENTRY_AGE = 15


def surface(
    baseline: Baseline,
    shift: Curve,
    quantum: Curve,
    years: Iterable[int],
    *,
    ages: Iterable[int] = AGES,
) -> pd.DataFrame:
    """The rates table ``f(a, t) = f₀(a − S(t − a))·q(t)`` (Eq 2.14).

    `baseline` (f₀) is a Series of rates by age or a function of exact age, and is scaled to sum
    to one. `shift` (S, in years of age) is a number, a function of the cohort or a Series by
    cohort; `quantum` (q, in births per woman) is the same by year. Rates are taken at the middle
    of each age.
    """
    index, columns = curves.labels(ages, "age"), curves.labels(years, "year")
    age = index.to_numpy()[:, None]
    shape = curves.density(
        baseline, age + 0.5 - curves.values("shift", shift, columns.values - age)
    )
    level = curves.values("quantum", quantum, columns, at_least=0)
    return pd.DataFrame(shape * level, index=index, columns=columns)


def momentum(rates: pd.DataFrame, *, normalize: Normalize = "peak") -> pd.Series:
    """Fertility momentum, ``TFR† / TFR``, by year (Section 2.6).

    It is the factor by which the TFR would eventually change if quantum and shifts stayed as
    they are. See `adjusted_tfr` for `normalize`. The UN's frozen years are left out, with a
    `DataNote`.
    """
    table = tables.single_years(rates)
    tfr = measures.tfr(table)
    adjusted = adjusted_tfr(_frozen.measured(table, "Momentum"), normalize=normalize)
    return (adjusted / tfr.where(tfr > 0)).rename("momentum")


def forecast(rates: pd.DataFrame, *, horizon: int = 40, normalize: Normalize = "peak") -> pd.Series:
    """The TFR by year if quantum and shifts are held fixed (Section 2.6).

    It starts from the observed TFR in the last year that has an `adjusted_tfr`, and runs for
    `horizon` more years. Each cohort keeps its own shift, and those then under 15 take that of
    the 15-year-olds. The TFR reaches TFR† when the older cohorts have finished. The UN's frozen
    years are left out, with a `DataNote`.

    The baseline is that year's schedule with the shifts taken out. So h years on, the births of
    cohort c are replaced by those of the cohort k that is then at the same point of the baseline,
    where k + S(k) = c + S(c) + h, and ``TFR = Σ f·(1 + S′(c)) / (1 + S′(k))``.
    """
    steps = np.arange(whole("horizon", horizon, at_least=1, at_most=1000) + 1)
    table = _frozen.measured(tables.single_years(rates), "The forecast")
    found = estimate(table, normalize)
    if found.quantum.isna().all():
        raise InputError("No year has a TFR† to forecast from. It needs about 15 years in a row.")
    year = found.quantum.dropna().index[-1]
    _doubts.report("The forecast's TFR†", _doubts.of_adjusted(found.quantum[[year]], table[[year]]))
    schedule = table[year].to_numpy()[::-1]
    cohorts = year - table.index.to_numpy()[::-1]
    change = found.pace.loc[cohorts].fillna(0).to_numpy()
    frozen = np.where(cohorts > year - _ENTRY_AGE, 0, change)
    clock = cohorts + _accumulated(frozen)
    later = np.interp(clock + steps[:, None], clock, frozen, right=0)
    later[0] = change
    values = ((1 + change) / (1 + later)) @ schedule
    return pd.Series(values, index=pd.Index(year + steps, name="year"), name="tfr")


@overload
def fit(rates: pd.DataFrame, *, normalize: Normalize = ...) -> Fit: ...
@overload
def fit(rates: ByOrder, *, normalize: Normalize = ...) -> FitByOrder: ...
def fit(rates: pd.DataFrame | ByOrder, *, normalize: Normalize = "iterate") -> Fit | FitByOrder:
    """The model fitted to a rates table, or to each of a dict of tables by birth order.

    S is the running sum of `pace`, zero for the cohort at the mean age of childbearing in the
    first year, and q is `adjusted_tfr`. With those fixed, the baseline f₀ is the cubic spline
    that minimises the sum of squared errors.

    Unlike `adjusted_tfr`, it iterates by default, as Goldstein's program does: errors in S′ add
    up in S, and the peak of a single age is a rough measure of a year's level. A year with a
    missing rate, or with too few years around it, is not fitted.
    """
    return fitting.each(rates, lambda table: _fit(table, normalize), "TFR†")


def _fit(table: pd.DataFrame, normalize: Normalize) -> Fit:
    found = estimate(table, normalize, rough=True)
    years = table.columns.to_numpy()[found.quantum > 0]
    if not years.size:
        raise InputError(
            "Fitting cohort shifts needs about 15 years in a row with no missing rate."
        )
    gaps = np.diff(years) - 1
    if gaps.max(initial=0) > _LONGEST_GAP:
        before, after = years[gaps.argmax()], years[gaps.argmax() + 1]
        raise InputError(
            f"Cohort shifts cannot be followed across the gap from {before} to {after}. "
            "Fit the years on each side of it apart."
        )
    shift = pd.Series(_accumulated(found.pace.fillna(0).to_numpy()), index=found.pace.index)
    shift -= shift.loc[years[0] - int(measures.mean_age(table[years[0]]))]
    cohorts = table.columns.to_numpy() - table.index.to_numpy()[:, None]
    moved = shift.to_numpy()[cohorts - shift.index[0]]
    shown = shift.loc[years[0] - table.index[-1] : years[-1] - table.index[0]]
    return fitting.solve(table, moved, found.quantum.to_numpy(), shift=shown, quantum=found.quantum)


def _accumulated(pace: Floats) -> Floats:
    """S from S′, by the trapezoid rule."""
    return np.cumsum(pace) - pace / 2
