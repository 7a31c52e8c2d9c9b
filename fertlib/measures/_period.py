"""Summaries of one year's rates."""

from typing import overload

import numpy as np
import pandas as pd

from fertlib import lexis
from fertlib._base import _frozen
from fertlib._base._validate import Floats, Rates, rates_table, widths


@overload
def tfr(rates: pd.DataFrame) -> pd.Series: ...
@overload
def tfr(rates: pd.Series) -> float: ...
def tfr(rates: Rates) -> pd.Series | float:
    """Total fertility rate, Σ n·F, in births per woman.

    A rates table gives a Series by year, and one year's Series gives a number. A year with a
    missing rate has no value.
    """
    table = rates_table(rates)
    return by_year(widths(table.index) @ table.to_numpy(), rates, table, "tfr")


@overload
def mean_age(rates: pd.DataFrame) -> pd.Series: ...
@overload
def mean_age(rates: pd.Series) -> float: ...
def mean_age(rates: Rates) -> pd.Series | float:
    """Mean age at childbearing, Σ (x + n/2)·n·F / Σ n·F, in years.

    Births are placed at the middle of their age group. A year with a missing rate, or with no
    births, has no value. In the UN's frozen years it all but repeats the last measured value.
    """
    table = rates_table(rates)
    width = widths(table.index)
    total = width @ table.to_numpy()
    weighted = (width * (table.index.to_numpy() + width / 2)) @ table.to_numpy()
    return by_year(weighted / np.where(total > 0, total, np.nan), rates, table, "mean_age")


@overload
def five_year_rates(rates: pd.DataFrame) -> pd.DataFrame: ...
@overload
def five_year_rates(rates: pd.Series) -> pd.Series: ...
def five_year_rates(rates: Rates) -> Rates:
    """The rates in the usual groups 15-19, 20-24 and so on, with the same TFR.

    A group's rate is the plain mean of its five single years, and other groupings are graduated
    first. Ages beyond the table have no births, so rates that start at 12 give a group 10-14.
    """
    table = rates_table(rates)
    if (table.index.to_numpy() % 5).any() or (widths(table.index) != 5).any():
        single = lexis.graduate(table)
        groups, starts = np.unique(single.index.to_numpy() // 5 * 5, return_index=True)
        means = np.add.reduceat(single.to_numpy(), starts) / 5
        table = pd.DataFrame(means, index=pd.Index(groups, name="age"), columns=table.columns)
        _frozen.mark(table, _frozen.years(rates))
    return shaped_like(table, rates)


def shaped_like(table: pd.DataFrame, given: Rates) -> Rates:
    """The table, or its one column if one year's Series was given."""
    if isinstance(given, pd.Series):
        column = pd.Series(table.to_numpy()[:, 0], index=table.index, name=given.name)
        return _frozen.mark(column, _frozen.years(table))
    return table


def by_year(values: Floats, given: Rates, table: pd.DataFrame, name: str) -> pd.Series | float:
    """A number for one year's Series, and a Series by year for a table."""
    if isinstance(given, pd.Series):
        return float(values[0])
    return pd.Series(values, index=table.columns, name=name)
