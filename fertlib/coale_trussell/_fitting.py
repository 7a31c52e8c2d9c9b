"""What every fit shares: one year's rates in five-year groups, and the diagnostics."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertlib import measures
from fertlib._base import _frozen
from fertlib._base._notes import note
from fertlib._base._validate import Floats, numbers, rates_table, widths
from fertlib.errors import InputError
from fertlib.measures._ages import bounds

AGES = pd.Index(np.arange(15, 50, 5), name="age")
# A curve that misses by more than this says little about the schedule.
_WORST_ERROR = 0.5

Schedule = pd.Series | Sequence[float] | Floats


@dataclass(frozen=True, eq=False)
class ScheduleFit:
    """A curve fitted to one year's rates, and how well it fits.

    `observed` and `fitted` are rates by age group, in births per woman-year. `omitted` lists the
    groups that the fit could not use. The diagnostics cover every group with an observed rate.
    A fit comes with a `DataNote` if its `relative_error` is over a half, or if the year's age
    pattern is frozen.
    """

    observed: pd.Series
    fitted: pd.Series
    omitted: tuple[int, ...]

    @property
    def residuals(self) -> pd.Series:
        """Observed less fitted rates."""
        return (self.observed - self.fitted).rename("residual")

    @property
    def rmse(self) -> float:
        """The root of the mean squared residual, in births per woman-year."""
        return float(np.sqrt(np.nanmean(self.residuals.to_numpy() ** 2)))

    @property
    def relative_error(self) -> float:
        """The absolute residuals added up, as a fraction of the observed rates added up."""
        observed = self.observed.to_numpy()
        return float(np.nansum(np.abs(observed - self.fitted.to_numpy())) / np.nansum(observed))


def observed_rates(given: Schedule, ages: pd.Index) -> pd.Series:
    """The rates of those five-year groups that lie wholly within the given ages."""
    if isinstance(given, pd.DataFrame):
        raise InputError("Give one year's rates, such as rates[2010], not a whole table.")
    if not isinstance(given, pd.Series):
        values = numbers("schedule", given, missing=True)
        if values.shape != (len(ages),):
            raise InputError(f"Give a Series by age, or {len(ages)} rates from age {ages[0]}.")
        given = pd.Series(values, index=ages)
    if _frozen.years(given):
        note(f"The UN's age pattern is frozen in {given.name}, so this shape is an earlier year's.")
    rates = rates_table(given).iloc[:, 0]
    covered = ages[covered_rows(rates.index, ages)]
    if (rates.index.to_numpy() % 5).any() or (widths(rates.index) != 5).any():
        note("The rates were put into five-year age groups.")
        rates = measures.five_year_rates(rates)
    return pd.Series(rates.to_numpy()[rates.index.get_indexer(covered)], covered, name="observed")


def covered_rows(given: pd.Index, ages: pd.Index) -> np.ndarray:
    edges, starts = bounds(given), ages.to_numpy()
    rows = np.flatnonzero((starts >= edges[0]) & (starts + 5 <= edges[-1]))
    if len(rows) < 2:
        raise InputError(
            f"Ages {edges[0]:g} to {edges[-1] - 1:g} hold fewer than two of the five-year groups "
            f"from {ages[0]} to {ages[-1] + 4}. The index must be each group's lower bound."
        )
    return rows


def omit(observed: pd.Series, used: np.ndarray, reason: str) -> tuple[int, ...]:
    omitted = tuple(observed.index.to_numpy()[~used].tolist())
    if omitted:
        groups = ", ".join(f"{age}-{age + 4}" for age in omitted)
        note(f"The fit leaves out ages {groups}: {reason}.")
    return omitted


def note_misfit(fit: ScheduleFit, parameters: str) -> None:
    if fit.relative_error > _WORST_ERROR:
        note(
            f"The curve misses the rates by {fit.relative_error:.0%} of their total, so "
            f"{parameters} do not describe this schedule."
        )
