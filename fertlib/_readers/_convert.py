"""Turning whatever a table holds into rates per woman-year."""

import numpy as np
import pandas as pd

from fertlib._base._validate import rates_table, widths
from fertlib._readers._labels import listing, spans
from fertlib._readers._options import Units
from fertlib._readers._quantities import Quantity
from fertlib._readers._units import are_rates, divisor, percent_distribution
from fertlib.errors import InputError

Orders = dict[str, pd.DataFrame]


def as_rates(
    name: str, found: dict[str, Quantity], units: Units | None, notes: list[str]
) -> Orders:
    """Rates by birth order, with "" for all orders together if the file gives that."""
    births = found.get("births") if len(found) == 1 else None
    if births and are_rates(_sum(list(births.tables.values())), births.caption):
        found = {"rate": births}
    if "rate" in found:
        quantity = found["rate"]
        tables = quantity.tables
        whole = tables[""] if "" in tables else _sum(list(tables.values()))
        if divisor(name, whole, quantity.caption, units) == 1000:
            tables = {order: table / 1000 for order, table in tables.items()}
            notes.append(f"The rates in {name} were read as per 1,000 women and divided by 1,000.")
    elif "cumulative" in found:
        quantity = found["cumulative"]
        tables = {order: _differences(name, table) for order, table in quantity.tables.items()}
        notes.append(
            f"The rates from {name} are differences of rounded cumulative rates, so they are less "
            "precise than those of the HFD's asfr files."
        )
    elif "births" in found and "exposure" in found:
        quantity, women = found["births"], total(name, found["exposure"].tables, [])
        tables = {order: _ratio(name, table, women) for order, table in quantity.tables.items()}
        notes.append(f"The rates are the births in {name} divided by their exposures.")
    elif "births" in found:
        raise InputError(
            f"{name} holds birth counts, not rates. Add the numbers of women in a column called "
            "exposure, or give a folder with both the HFD's birthsRR and exposRR files."
        )
    elif "percent" in found:
        raise percent_distribution(name)
    else:
        raise InputError(f"{name} holds exposures, not rates. Use the HFD's asfrRR file.")
    tables = {order: rates_table(table) for order, table in tables.items()}
    if "rate" in found:
        tables = _without_zero_years(name, tables, notes)
    _note_cut_ages(name, _sum(list(tables.values())), notes)
    _note_holes(name, _sum(list(tables.values())), quantity.periods, notes)
    return tables


def orders(name: str, tables: Orders, notes: list[str]) -> Orders | None:
    """The tables of single orders, in order, with those above five added to "5+"."""
    keys = sorted(filter(None, tables), key=lambda key: (int(key.rstrip("+")), key))
    if not keys:
        return None
    if [int(key.rstrip("+")) for key in keys] != list(range(1, len(keys) + 1)) or any(
        key.endswith("+") for key in keys[:-1]
    ):
        raise InputError(
            f"The birth orders in {name} ({listing(keys)}) skip or repeat an order. "
            "Give each of 1, 2, 3, 4 and 5+ once."
        )
    if not keys[-1].endswith("+"):
        parts = _sum([tables[key] for key in keys])
        rest = (tables.get("", parts) - parts).clip(lower=0)
        if rest.sum().max() > 0.005:  # More than the rounding of the rates could leave.
            keys.append(f"{len(keys) + 1}+")
            tables = tables | {keys[-1]: rest}
            notes.append(f"Orders {keys[-1]} are the total in {name} less the lower orders.")
        else:
            notes.append(f"Order {keys[-1]}, the last in {name}, is taken to include higher ones.")
    if len(keys) < 5:
        return {key: tables[key] for key in keys}
    return {key: tables[key] for key in keys[:4]} | {"5+": _sum([tables[k] for k in keys[4:]])}


def total(name: str, tables: Orders, notes: list[str]) -> pd.DataFrame:
    """The rates of all orders together."""
    if "" in tables:
        return tables[""]
    parts = orders(name, tables, notes) or {}
    if len(parts) < 4 and not any(key.endswith("+") for key in parts):
        raise InputError(
            f"{name} has only birth orders {listing(parts)}, which do not add up to all births. "
            "Add a total, or mark the last order as open, such as 3+."
        )
    return _sum(list(parts.values()))


def _sum(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return sum(tables[1:], tables[0])


def _differences(name: str, cumulative: pd.DataFrame) -> pd.DataFrame:
    """The HFD cumulates to exact age x, so the rate at x is the step from x to x + 1."""
    if (cumulative.iloc[0] > 0.005).any():
        raise InputError(
            f"The cumulative rates in {name} do not start from zero, as those to each exact age "
            "do. Give the rates themselves."
        )
    steps = cumulative.diff().shift(-1).iloc[:-1]
    for age, year in np.argwhere(steps.to_numpy() < 0)[:1]:
        raise InputError(
            f"The cumulative rate in {name} falls after age {steps.index[age]} in "
            f"{steps.columns[year]}, which implies a negative rate. Correct it."
        )
    return steps.div(np.diff(cumulative.index), axis="index").round(12)


def _ratio(name: str, births: pd.DataFrame, women: pd.DataFrame) -> pd.DataFrame:
    within = women.index[(women.index >= births.index[0]) & (women.index <= births.index[-1])]
    if not within.equals(births.index) or births.columns.intersection(women.columns).empty:
        raise InputError(
            f"The births in {name} and their exposures are for different ages or years. "
            "Give both for the same age groups and years."
        )
    women = women.reindex_like(births)
    for age, year in np.argwhere((births > women).to_numpy())[:1]:
        raise InputError(
            f"{name} has more births than women at age {births.index[age]} in "
            f"{births.columns[year]}. Check that the exposures are not in thousands."
        )
    return births / women.where(women > 0)


def _without_zero_years(name: str, tables: Orders, notes: list[str]) -> Orders:
    """Spreadsheets show zeros for the years that have not been filled in."""
    whole = _sum(list(tables.values()))
    zero = [int(year) for year in whole.columns[whole.max() == 0]]
    if zero:
        notes.append(f"Every rate in {name} is zero in {spans(zero)}, which was taken as missing.")
        for table in tables.values():
            table[zero] = np.nan
    return tables


def _note_cut_ages(name: str, table: pd.DataFrame, notes: list[str]) -> None:
    first, last = int(table.index[0]), int(table.index[-1] + widths(table.index)[-1]) - 1
    if first > 15 or last < 44:
        notes.append(
            f"{name} has only ages {first} to {last}, so the TFR and mean age leave out births at "
            "other ages. Check that the file is not cut off."
        )


def _note_holes(name: str, table: pd.DataFrame, periods: bool, notes: list[str]) -> None:
    missing = table.isna()
    years = [int(year) for year in table.columns[~missing.all()]]
    if not years:
        raise InputError(f"Every rate for this population in {name} is missing or zero.")
    gaps = set(range(years[0], years[-1])) - set(years)
    if gaps and not periods:
        notes.append(f"{name} has no rates for {spans(gaps)}, and this gap is not bridged.")
    partial = missing.loc[:, years] if not periods else missing
    if partial.any(axis=None):
        notes.append(
            f"{name} lacks rates at some ages ({spans(partial.index[partial.any(axis=1)])}) in "
            f"{spans(map(int, partial.columns[partial.any()]))}. They stay missing, so those years "
            "have no TFR."
        )
