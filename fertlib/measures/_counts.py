"""From counts of births and of people to rates, and back."""

from typing import overload

import numpy as np
import pandas as pd

from fertlib._base._notes import note
from fertlib._base._validate import Rates, number, numbers, rates_table, whole_labels
from fertlib.errors import InputError
from fertlib.measures._ages import OLDEST, bounds, counts_table, regroup
from fertlib.measures._period import shaped_like

Counts = float | pd.Series | pd.DataFrame


def crude_birth_rate(births: Counts, population: Counts) -> pd.Series | float:
    """Crude birth rate, CBR = births / person-years lived by everyone, per person-year.

    Each argument is a number, a Series by year, or counts by age (a Series, or a table of ages by
    years), which are added up. The mid-year population stands in well for a year's person-years.
    Multiply by 1,000 for the usual way of quoting it. A population by age that leaves out the
    children comes with a `DataNote`.
    """
    cbr = _ratio(_total("births", births), _total("population", population), "population", "cbr")
    if isinstance(population, pd.Series | pd.DataFrame) and _is_by_age(population):
        youngest = whole_labels(population.index, "age").min()
        if youngest > 0:
            note(f"The population starts at age {youngest}, but the crude rate needs all ages.")
    return cbr


def general_fertility_rate(births: Counts, women: Counts) -> pd.Series | float:
    """General fertility rate, GFR = births / person-years lived by women aged 15-49.

    The arguments are as in `crude_birth_rate`. Births count at every age. If `women` is by age,
    only ages 15 to 49 count.
    """
    if isinstance(women, pd.Series | pd.DataFrame) and _is_by_age(women):
        table = counts_table("women", women)
        total = regroup("women", table.to_numpy(), bounds(table.index), np.array([15.0, 50.0]))[0]
        women = float(total[0]) if women.ndim == 1 else pd.Series(total, index=table.columns)
    return _ratio(_total("births", births), _total("women", women), "women", "gfr")


@overload
def age_specific_rates(births: pd.DataFrame, exposure: pd.DataFrame) -> pd.DataFrame: ...
@overload
def age_specific_rates(births: pd.Series, exposure: pd.Series) -> pd.Series: ...
def age_specific_rates(births: Rates, exposure: Rates) -> Rates:
    """Age-specific fertility rates, ₙFₓ = births to women aged x to x + n / their person-years.

    Both arguments are tables of ages by years, or both are one year's Series. The result has the
    ages and years of `births`. `exposure` may cover more ages, and in narrower groups. A rate
    with no exposure, or with a missing count, is missing.
    """
    born, lived = counts_table("births", births), counts_table("exposure", exposure)
    if births.ndim != exposure.ndim:
        raise InputError("births and exposure must both be tables of ages by years, or Series.")
    born.columns, lived.columns = (whole_labels(t.columns, "year") for t in (born, lived))
    if born.columns.intersection(lived.columns).empty:
        raise InputError("births and exposure have no year in common.")
    old, new = bounds(lived.index), bounds(born.index)
    years = regroup("exposure", lived.reindex(columns=born.columns).to_numpy(), old, new)
    if not np.isin(new, old).all():
        raise InputError("Each age group of births must be made of whole age groups of exposure.")
    if (wrong := born.to_numpy() > years).any():
        raise InputError(
            f"At age {born.index[np.argwhere(wrong)[0, 0]]} there are more births than "
            "person-years. Give births first, and both in the same units."
        )
    return shaped_like(rates_table(born.div(np.where(years > 0, years, np.nan))), births)


def expected_births(rates: Rates, women: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """Births in a year by age of mother, ₙFₓ·ₙWₓ, where W is the number of women.

    `women` is by age, in any grouping that covers the ages of `rates`. Two tables are matched on
    the years that they share. A Series goes with every year of a table, which is how rates are
    applied to a standard population.
    """
    table, people = rates_table(rates), counts_table("women", women)
    years = table.columns
    if women.ndim == 2:
        years = people.columns = whole_labels(people.columns, "year")
        if rates.ndim == 2:
            years = table.columns.intersection(years)
            if years.empty:
                raise InputError("rates and women have no year in common.")
            table, people = table[years], people[years]
    exposure = regroup("women", people.to_numpy(), bounds(people.index), bounds(table.index))
    births = pd.DataFrame(table.to_numpy() * exposure, index=table.index, columns=years)
    return shaped_like(births, rates) if women.ndim == 1 else births


def _is_by_age(counts: pd.Series | pd.DataFrame) -> bool:
    if counts.ndim == 2:
        return True
    labels = pd.to_numeric(pd.Series(list(counts.index), dtype=object), errors="coerce")
    return not (labels > OLDEST).all()


def _total(name: str, counts: Counts) -> pd.Series | float:
    """One number, or one for each year."""
    if not isinstance(counts, pd.Series | pd.DataFrame):
        missing = isinstance(counts, float) and np.isnan(counts)
        return np.nan if missing else number(name, counts, at_least=0)
    if _is_by_age(counts):
        totals = counts_table(name, counts).sum(skipna=False)
        if counts.ndim == 1:
            return float(totals.iloc[0])
        counts = totals
    values = numbers(name, counts.to_numpy(), at_least=0, missing=True)
    return pd.Series(values, index=whole_labels(counts.index, "year"))


def _ratio(
    births: pd.Series | float, people: pd.Series | float, name: str, label: str
) -> pd.Series | float:
    if np.any(people == 0):
        raise InputError(f"{name} must be greater than 0.")
    both = isinstance(births, pd.Series) and isinstance(people, pd.Series)
    if both and pd.Series(births).index.intersection(pd.Series(people).index).empty:
        raise InputError(f"births and {name} have no year in common.")
    ratio = births / people
    if np.any(ratio > 1):
        raise InputError(
            f"There are more births than {name}. Give births first, and both in the same units."
        )
    return ratio.rename(label) if isinstance(ratio, pd.Series) else ratio
