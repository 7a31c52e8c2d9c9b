"""Measures from the number of children that each woman of a cohort has had."""

from collections.abc import Mapping, Sequence
from typing import overload

import numpy as np
import pandas as pd

from fertlib._base._validate import Floats, numbers, whole_labels
from fertlib.errors import InputError
from fertlib.measures._reproduction import FEMALE_SHARE, checked_share

OneCohort = pd.Series | Mapping[int, float] | Sequence[float] | Floats
_HIGHEST_PARITY = 100


@overload
def parity_progression(women_by_parity: pd.DataFrame) -> pd.DataFrame: ...
@overload
def parity_progression(women_by_parity: OneCohort) -> pd.Series: ...
def parity_progression(women_by_parity: OneCohort | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """Parity progression ratios, PPR(j) = Σ w(i) over i > j / Σ w(i) over i ≥ j.

    `women_by_parity` is w: counts or shares of women with 0, 1, 2 … children, as a list, a dict,
    a Series by parity, or a table of parities by cohorts. A parity that is not listed has no
    women. The highest may mean "or more", so it gets no ratio. A parity that no woman reached has
    no value.
    """
    reached = _women(women_by_parity)[::-1].cumsum(axis=0)[::-1]
    if len(reached) < 2:
        raise InputError("Parity progression needs the women at two parities or more, from 0.")
    ratios = reached[1:] / np.where(reached[:-1] > 0, reached[:-1], np.nan)
    return _by_parity(ratios, women_by_parity, "ppr")


@overload
def parity_distribution(ratios: pd.DataFrame) -> pd.DataFrame: ...
@overload
def parity_distribution(ratios: OneCohort) -> pd.Series: ...
def parity_distribution(ratios: OneCohort | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """The share of women at each parity, PPR(0)·…·PPR(j − 1)·(1 − PPR(j)).

    The inverse of `parity_progression`. The last share is of the women at that parity or above.
    """
    table = _table("ratios", ratios)
    if len(table) != table.index.max() + 1:
        raise InputError("ratios must hold a value for each parity from 0, with none left out.")
    values = numbers("Each ratio", table.sort_index().to_numpy(), at_most=1, missing=True)
    # Once a ratio is zero, no woman goes further, whatever the later ratios.
    values = np.where(np.maximum.accumulate(values == 0), 0, values)
    reached = np.cumprod(np.insert(values, 0, 1, axis=0), axis=0)
    return _by_parity(reached - np.insert(reached[1:], len(values), 0, axis=0), ratios, "share")


@overload
def mean_parity(women_by_parity: pd.DataFrame) -> pd.Series: ...
@overload
def mean_parity(women_by_parity: OneCohort) -> float: ...
def mean_parity(women_by_parity: OneCohort | pd.DataFrame) -> pd.Series | float:
    """Children ever born per woman, Σ i·w(i) / Σ w(i).

    For women past childbearing this is the cohort's completed fertility. If the highest parity
    means "or more", it is a lower bound. The argument is as in `parity_progression`.
    """
    women = _women(women_by_parity)
    total = women.sum(axis=0)
    mean = np.arange(len(women)) @ women / np.where(total > 0, total, np.nan)
    if isinstance(women_by_parity, pd.DataFrame):
        return pd.Series(mean, index=women_by_parity.columns, name="mean_parity")
    return float(mean[0])


@overload
def nrr_from_parity(women_by_parity: pd.DataFrame, *, female_share: float = ...) -> pd.Series: ...
@overload
def nrr_from_parity(women_by_parity: OneCohort, *, female_share: float = ...) -> float: ...
def nrr_from_parity(
    women_by_parity: OneCohort | pd.DataFrame, *, female_share: float = FEMALE_SHARE
) -> pd.Series | float:
    """A cohort's net reproduction ratio, f·Σ i·w(i) / Σ w(i), in daughters per newborn girl.

    The counts must include every girl born, with those who died young at the parity they had
    reached. A survey counts only survivors, and then the result is nearer the gross ratio. Set
    `female_share`, f, to 1 if parity counts only daughters.
    """
    daughters = mean_parity(women_by_parity) * checked_share(female_share)
    return daughters.rename("nrr") if isinstance(daughters, pd.Series) else daughters


def _table(name: str, given: OneCohort | pd.DataFrame) -> pd.DataFrame:
    if isinstance(given, Mapping):
        given = pd.Series(dict(given))
    if not isinstance(given, pd.Series | pd.DataFrame):
        values = numbers(name, given, missing=True)
        if values.ndim != 1:
            raise InputError(f"{name} must be a list, Series or DataFrame by parity, from 0.")
        given = pd.Series(values)
    if given.empty:
        raise InputError(f"{name} is empty.")
    parities = whole_labels(given.index, "parity")
    if parities.min() < 0 or parities.max() > _HIGHEST_PARITY:
        raise InputError(
            f"The index of {name} must hold parities, but it runs from {parities.min()} to "
            f"{parities.max()}. If it holds cohorts, transpose the table."
        )
    return pd.DataFrame(numbers(name, given.to_numpy(), at_least=0, missing=True), index=parities)


def _women(given: OneCohort | pd.DataFrame) -> Floats:
    table = _table("women_by_parity", given)
    if (table == 0).to_numpy().all():
        raise InputError("women_by_parity holds no women.")
    if table.index.min() > 0:
        raise InputError("women_by_parity must start at parity 0. If none are childless, give 0.")
    return table.reindex(range(table.index.max() + 1), fill_value=0).to_numpy(dtype=float)


def _by_parity(values: Floats, given: object, name: str) -> pd.Series | pd.DataFrame:
    parities = pd.RangeIndex(len(values), name="parity")
    if isinstance(given, pd.DataFrame):
        return pd.DataFrame(values, index=parities, columns=given.columns)
    return pd.Series(values[:, 0], index=parities, name=name)
