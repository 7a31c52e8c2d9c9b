"""The pace of cohort postponement from truncated means, and the TFR adjusted for it."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fertlib._base import _doubts, _frozen
from fertlib._base._notes import listed, note
from fertlib._base._validate import Floats
from fertlib._shifts import tables
from fertlib.errors import DataNote, InputError

Normalize = Literal["peak", "iterate"]

# Both are the values in Goldstein's program.
_ROUNDS = 5
_LEAST_FERTILITY = 0.01

# Over a short stretch of ages a shifted schedule looks like a rescaled one, and Eq 2.20 returns
# little of the true pace. A year needs this many years that have both neighbours within reach.
_LEAST_YEARS, _REACH = 13, 20
_MOST_UNMEASURED = 0.2


@dataclass(frozen=True, eq=False)
class Estimate:
    """S′ for every cohort from the table's oldest to its youngest, and TFR† by year."""

    pace: pd.Series
    quantum: pd.Series


def pace(rates: pd.DataFrame, *, normalize: Normalize = "peak") -> pd.Series:
    """The pace of postponement S′(c), in years of age per cohort (Eqs 2.17 to 2.20).

    ``S′(c) = μ′(c) / [1 + v(h)·(μ − h) + v(l)·(l − μ)]``

    μ is the cohort's mean age at birth over the ages l to h at which it and both its neighbours
    are observed, μ′ is half the difference between the neighbours' means, and v is the share of
    those births that falls at one age. A gap in the years adds one more h and l. The rates are
    first cleared of period quantum: see `adjusted_tfr` for `normalize`.

    A cohort has no value if the formula gives a year or more per cohort, or if it or a neighbour
    has almost no births in view: normalised rates that sum to under 0.01. "peak" sums them over the
    shared ages, and "iterate" over all of a cohort's observed ages, as Goldstein's program does.
    With whole ages for l and h the formula understates the pace of a cohort seen only before or
    after its peak.
    """
    table = tables.single_years(rates)
    if _frozen.years(table):
        note(f"The pace of the youngest cohorts is doubtful: {_frozen.CAUSE}.")
    return estimate(table, normalize).pace


def adjusted_tfr(rates: pd.DataFrame, *, normalize: Normalize = "peak") -> pd.Series:
    """The shift-adjusted ``TFR†(t) = Σ f(a, t)·(1 + S′(t − a))``, in births per woman (Eq 2.15).

    `normalize` says how period quantum is cleared from the rates before `pace` is estimated.

    - "peak" divides each year's rates by their maximum, as the chapter's appendix does.
    - "iterate" starts from the raw rates, divides each year's by the resulting TFR†, and stops
      after five rounds, as Goldstein's own program does.

    S′ counts as zero for the few cohorts that have no value, except that "iterate" keeps a pace of
    a year or more, as the program does. A year with a missing rate has no value. Nor, with a
    `DataNote`, has a year in which those cohorts bear over a fifth of the births, or one with too
    few years around it to follow cohorts: 15 in a row are enough.
    The shorter the table, the more the adjustment is understated, most of all near its ends.
    Other notes name the years that are kept, but are `doubtful`.
    """
    table = tables.single_years(rates)
    adjusted = estimate(table, normalize).quantum
    _doubts.report("TFR†", _doubts.of_adjusted(adjusted, table))
    return adjusted


def doubtful(rates: pd.DataFrame, *, normalize: Normalize = "peak") -> pd.Series:
    """Whether each year's TFR† is not to be trusted, as `adjusted_tfr` says in its notes.

    Those are the years adjusted by over 0.75 of a birth or a factor of 1.6, or to above 9, and the
    last years of the UN's rates, whose age pattern is frozen. Earlier years share cohorts with the
    frozen ones, so drop those from the table to be free of them. It gives no notes itself.
    """
    with warnings.catch_warnings(action="ignore", category=DataNote):
        table = tables.single_years(rates)
        return _doubts.combined(_doubts.of_adjusted(estimate(table, normalize).quantum, table))


def estimate(table: pd.DataFrame, normalize: Normalize, *, rough: bool = False) -> Estimate:
    """The pace and quantum of a checked table by single years of age.

    `rough` keeps the years in which many cohorts have no pace.
    """
    if not isinstance(normalize, str) or normalize not in ("peak", "iterate"):
        raise InputError(f"normalize must be 'peak' or 'iterate', not {normalize!r}.")
    rates, ages, years = table.to_numpy(), table.index.to_numpy(), table.columns.to_numpy()
    cohorts = np.arange(years[0] - ages[-1], years[-1] - ages[0] + 1)
    diagonal = years - ages[:, None] - cohorts[0]
    tfr = rates.sum(axis=0)

    level = rates.max(axis=0) if normalize == "peak" else np.where(tfr > 0, 1.0, np.nan)
    by_cohort = np.full((len(ages), len(cohorts)), np.nan)
    for _ in range(1 if normalize == "peak" else _ROUNDS):
        np.put_along_axis(by_cohort, diagonal, rates / np.where(level > 0, level, np.nan), axis=1)
        found = _truncated_pace(by_cohort, whole=normalize == "iterate")
        change = np.where(abs(found) < 1, found, np.nan)
        # Goldstein's program uses whatever the formula gives.
        used = found if normalize == "iterate" else change
        level = (rates * (1 + np.nan_to_num(used)[diagonal])).sum(axis=0)

    followed = _followed(years, tfr > 0)
    unmeasured = (rates * np.isnan(change)[diagonal]).sum(axis=0) > _MOST_UNMEASURED * tfr
    unmeasured &= not rough
    for wrong, cause in [
        (~followed, "following cohorts takes about 15 years in a row"),
        (followed & unmeasured, "the rates are too irregular to show how cohorts shifted"),
    ]:
        if (wrong & (tfr > 0)).any():
            note(f"TFR† has no value in {listed(years[wrong & (tfr > 0)])}: {cause}.")
    change[~np.isin(np.arange(len(cohorts)), diagonal[:, followed])] = np.nan
    return Estimate(
        pd.Series(change, index=pd.Index(cohorts, name="cohort"), name="pace"),
        pd.Series(
            np.where(followed & ~unmeasured, level, np.nan), table.columns, name="tfr_dagger"
        ),
    )


def _truncated_pace(by_cohort: Floats, *, whole: bool) -> Floats:
    """Eq 2.20 for each column of normalised rates, by age and consecutive cohort.

    `whole` judges whether a cohort has enough births by all its observed ages, not the shared ones.
    """
    trio = np.stack([by_cohort[:, :-2], by_cohort[:, 1:-1], by_cohort[:, 2:]])
    shared = ~np.isnan(trio).any(axis=0)
    observed = np.nansum(trio, axis=1)
    trio = np.where(shared, trio, 0)
    total = trio.sum(axis=1)
    scarce = (observed if whole else total).min(axis=0) < _LEAST_FERTILITY
    total[:, scarce | (total.min(axis=0) == 0)] = np.nan
    ages = np.arange(len(by_cohort), dtype=float)
    before, mean, after = ages @ trio / total

    # +1 at each lowest shared age, −1 at each highest, and 0 at one that is both.
    beside = np.zeros((len(ages) + 2, shared.shape[1]))
    beside[1:-1] = shared
    edge = beside[2:] - beside[:-2]
    response = 1 + (edge * trio[1] * (ages[:, None] - mean)).sum(axis=0) / total[1]
    moved = (after - before) / 2
    change = np.full(by_cohort.shape[1], np.nan)
    np.divide(moved, response, out=change[1:-1], where=response != 0 if whole else response > 0)
    return change


def _followed(years: NDArray[np.int64], known: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether enough years around each one can be compared with both their neighbours."""
    seen = years[known]
    inner = seen[1:-1][seen[2:] - seen[:-2] == 2]
    near = np.searchsorted(inner, years + _REACH, "right") - np.searchsorted(inner, years - _REACH)
    return near >= _LEAST_YEARS
