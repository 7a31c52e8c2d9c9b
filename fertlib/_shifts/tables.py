"""The tables that the estimators start from, and what they tell the user about them."""

from collections.abc import Mapping

import pandas as pd

from fertlib import lexis
from fertlib._base._notes import GRADUATED, note
from fertlib._base._validate import Rates, rates_table, widths
from fertlib.errors import InputError

ByOrder = Mapping[str, pd.DataFrame]


def single_years(rates: Rates) -> pd.DataFrame:
    """A checked table by single years of age. Age groups are graduated, with a note."""
    return by_order({"": rates})[""]


def by_order(rates: Mapping[str, Rates]) -> dict[str, pd.DataFrame]:
    """Each order's table by single years of age, all with the same ages and years."""
    if not rates:
        raise InputError("The rates by birth order hold no table.")
    tables = {order: rates_table(table) for order, table in rates.items()}
    (name, first), *others = tables.items()
    years = first.columns
    for order, table in others:
        if not table.index.equals(first.index):
            raise InputError(f"Orders {name} and {order} have different ages. Give all the same.")
        years = years.union(table.columns)
    if (widths(first.index) > 1).any():
        note(GRADUATED)
        tables = {order: lexis.graduate(table) for order, table in tables.items()}
    return {order: table.reindex(columns=years) for order, table in tables.items()}
