"""Whether a generation of women replaces itself."""

from typing import overload

import numpy as np
import pandas as pd

from fertlib._base._notes import note
from fertlib._base._validate import Floats, Rates, number, rates_table, widths
from fertlib.measures._ages import bounds
from fertlib.measures._life_table import years_lived
from fertlib.measures._period import by_year, shaped_like, tfr

FEMALE_SHARE = 0.4886


@overload
def grr(rates: pd.DataFrame, *, female_share: float = ...) -> pd.Series: ...
@overload
def grr(rates: pd.Series, *, female_share: float = ...) -> float: ...
def grr(rates: Rates, *, female_share: float = FEMALE_SHARE) -> pd.Series | float:
    """Gross reproduction ratio, GRR = Σ n·F·f, in daughters per woman if no woman died.

    `female_share` is f, the fraction female at birth. Set it to 1 if the rates count only
    daughters. Here and in the net measures, rates that leave out some of the ages 15 to 44 come
    with a `DataNote`.
    """
    table = _lifetime(rates)
    return by_year(tfr(table).to_numpy() * checked_share(female_share), rates, table, "grr")


@overload
def net_maternity(
    rates: pd.DataFrame, life_table: pd.DataFrame, *, female_share: float = ...
) -> pd.DataFrame: ...
@overload
def net_maternity(
    rates: pd.Series, life_table: pd.DataFrame, *, female_share: float = ...
) -> pd.Series: ...
def net_maternity(
    rates: Rates, life_table: pd.DataFrame, *, female_share: float = FEMALE_SHARE
) -> Rates:
    """Net maternity function, φ = F·f·L/n: daughters per newborn girl, per year of her age.

    It has the shape of `rates`, and the area under it, Σ n·φ, is the NRR. The arguments are as in
    `nrr`.
    """
    table, daughters = _daughters(rates, life_table, female_share)
    density = pd.DataFrame(daughters / widths(table.index)[:, None], table.index, table.columns)
    return shaped_like(density, rates)


@overload
def nrr(
    rates: pd.DataFrame, life_table: pd.DataFrame, *, female_share: float = ...
) -> pd.Series: ...
@overload
def nrr(rates: pd.Series, life_table: pd.DataFrame, *, female_share: float = ...) -> float: ...
def nrr(
    rates: Rates, life_table: pd.DataFrame, *, female_share: float = FEMALE_SHARE
) -> pd.Series | float:
    """Net reproduction ratio, NRR = Σ F·f·L, in daughters per newborn girl.

    `life_table` is for females, from `life_table` or `fertlib.read_life_table`, or is any
    DataFrame by age with a column `Lx`. Its age groups need not be those of the rates, and it
    applies to every year of them. A radix other than 1 is rescaled, with a `DataNote`, if `lx` at
    age 0 shows it, and is otherwise refused. `female_share` is as in `grr`.
    """
    table, daughters = _daughters(rates, life_table, female_share)
    return by_year(daughters.sum(axis=0), rates, table, "nrr")


@overload
def replacement_tfr(
    rates: pd.DataFrame, life_table: pd.DataFrame, *, female_share: float = ...
) -> pd.Series: ...
@overload
def replacement_tfr(
    rates: pd.Series, life_table: pd.DataFrame, *, female_share: float = ...
) -> float: ...
def replacement_tfr(
    rates: Rates, life_table: pd.DataFrame, *, female_share: float = FEMALE_SHARE
) -> pd.Series | float:
    """The TFR that would make the NRR 1 with the same age pattern: TFR / NRR, in births per woman.

    The arguments are as in `nrr`, and the rates must count both sexes. A year with no births has
    no value.
    """
    table, daughters = _daughters(rates, life_table, female_share)
    net = daughters.sum(axis=0)
    level = tfr(table).to_numpy() / np.where(net > 0, net, np.nan)
    return by_year(level, rates, table, "replacement_tfr")


@overload
def intrinsic_growth_rate(
    rates: pd.DataFrame, life_table: pd.DataFrame, *, female_share: float = ...
) -> pd.Series: ...
@overload
def intrinsic_growth_rate(
    rates: pd.Series, life_table: pd.DataFrame, *, female_share: float = ...
) -> float: ...
def intrinsic_growth_rate(
    rates: Rates, life_table: pd.DataFrame, *, female_share: float = FEMALE_SHARE
) -> pd.Series | float:
    """Lotka's r, per year: the root of Σ exp(−r·(x + n/2))·F·f·L = 1.

    It is the rate at which a closed population would come to grow if the rates stayed fixed. The
    arguments are as in `nrr`. A year with no births has no value.
    """
    table, daughters = _daughters(rates, life_table, female_share)
    ages = table.index.to_numpy() + widths(table.index) / 2
    with np.errstate(divide="ignore"):
        logs = np.log(np.where(daughters.sum(axis=0) > 0, daughters, np.nan))
    growth = np.zeros(table.shape[1])
    # The logarithm of the sum is convex and nearly linear in r, so Newton's method cannot miss.
    for _ in range(50):
        terms = logs - np.outer(ages, growth)
        largest = terms.max(axis=0)
        weights = np.exp(terms - largest)
        total = weights.sum(axis=0)
        step = (largest + np.log(total)) * total / (ages @ weights)
        growth += step
        if not (np.abs(step) > 1e-14).any():
            break
    return by_year(growth, rates, table, "intrinsic_growth_rate")


def checked_share(female_share: float) -> float:
    return number("female_share", female_share, above=0, at_most=1)


def _lifetime(rates: Rates) -> pd.DataFrame:
    """The checked rates, which a measure of reproduction takes to hold all of a woman's births."""
    table = rates_table(rates)
    first, *_, end = bounds(table.index)
    if first > 15 or end < 45:
        note(
            f"The rates cover only ages {first:g} to {end - 1:g}, so daughters born at other ages "
            "are not counted."
        )
    return table


def _daughters(
    rates: Rates, life_table: pd.DataFrame, female_share: float
) -> tuple[pd.DataFrame, Floats]:
    """The checked rates, and the daughters that a newborn girl will bear in each age group."""
    table = _lifetime(rates)
    lived = years_lived(life_table, bounds(table.index))
    return table, table.to_numpy() * lived[:, None] * checked_share(female_share)
