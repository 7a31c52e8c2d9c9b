"""Butz and Ward's measures, which split the TFR with the hindsight of completed cohorts."""

import numpy as np
import pandas as pd

from fertlib import lexis, measures
from fertlib._base._notes import note
from fertlib._shifts import tables


def timing_index(rates: pd.DataFrame, *, first_age: int = 15, last_age: int = 49) -> pd.Series:
    """The timing index ``TI(t) = Σ f(a, t) / CTFR(t − a)``, by year (Section 2.6).

    It adds up the shares of their lifetime births that the cohorts had in year t: under one when
    births are being postponed. The measure is that of Butz and Ward (1979) and Ryder (1980).

    A year has a value only if every cohort then aged `first_age` to `last_age` is complete in
    the sense of `lexis.completed`. At the defaults that takes 34 years of data on each side, so
    the UN's 1950 to 2021 give 1984 to 1987, and a `DataNote` says if no year has a value. Ages 18
    to 40 give 1972 to 1999, at the cost of leaving some cohorts' first or last births uncounted.
    Incomplete cohorts of other ages are taken to have the average completed fertility of the rest.
    """
    table = tables.single_years(rates)
    average = average_completed_fertility(table, first_age=first_age, last_age=last_age)
    return (measures.tfr(table) / average).rename("timing_index")


def average_completed_fertility(
    rates: pd.DataFrame, *, first_age: int = 15, last_age: int = 49
) -> pd.Series:
    """``ACF(t) = TFR(t) / TI(t)``, in births per woman, by year (Section 2.6).

    It is the harmonic mean of the completed fertility of the cohorts that gave birth in year t,
    weighted by their rates in that year. See `timing_index` for the years that have a value.
    """
    table = tables.single_years(rates)
    completed = lexis.completed(table, first_age=first_age, last_age=last_age)["tfr"]
    ages, values = table.index.to_numpy(), table.to_numpy()
    cohorts = table.columns.to_numpy() - ages[:, None]
    lifetime = completed.reindex(cohorts.ravel()).to_numpy().reshape(cohorts.shape)
    known = ~np.isnan(lifetime)
    shares = np.divide(values, lifetime, out=np.zeros_like(values), where=lifetime > 0).sum(axis=0)
    ready = known[(ages >= first_age) & (ages <= last_age)].all(axis=0) & (shares > 0)
    if not ready.any():
        waited = ages[(ages >= first_age) & (ages <= last_age)]
        note(
            "No year has a timing index or an average completed fertility: ages "
            f"{waited[0]} to {waited[-1]} need {2 * len(waited) - 1} years in a row with no "
            "missing rate. Raise first_age or lower last_age to do with fewer."
        )
    average = (values * known).sum(axis=0) / np.where(ready, shares, np.nan)
    return pd.Series(average, index=table.columns, name="average_completed_fertility")
