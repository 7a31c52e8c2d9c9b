"""Years whose result is given, but breaks the assumptions of the model behind it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from fertlib._base import _frozen
from fertlib._base._notes import listed, note

# Czechia's real and very fast postponement of the 1990s passes the first in one year alone.
MOST_BIRTHS = 0.75
_MOST_RATIO = 1.6
_HIGHEST_TFR = 9  # Yemen's 8.85 of 1985 is the highest in the UN's estimates.
_ROUNDING = 1e-6


class Doubt(NamedTuple):
    """A cause for doubt, and whether it applies in each year."""

    years: pd.Series
    cause: str


def report(name: str, doubts: Iterable[Doubt], where: str = "in") -> None:
    """Give a `DataNote` for each cause that applies to the result called `name`."""
    for years, cause in doubts:
        if years.any():
            note(f"{name} is doubtful {where} {listed(years.index[years])}: {cause}")


def combined(doubts: Iterable[Doubt]) -> pd.Series:
    """Whether any of the causes applies, by year."""
    masks = [doubt.years for doubt in doubts]
    return pd.Series(np.any(masks, axis=0), index=masks[0].index, name="doubtful")


def of_adjusted(adjusted: pd.Series, rates: pd.DataFrame) -> list[Doubt]:
    """The doubts about a TFR adjusted for timing, from rates by single years of age."""
    return [*too_large(adjusted, rates.sum(skipna=False)), frozen(adjusted, rates, reach=1)]


def too_large(adjusted: pd.Series, unadjusted: pd.Series, name: str = "the TFR") -> list[Doubt]:
    """The years that are adjusted by more than a change of timing plausibly explains."""
    both = np.array([adjusted.to_numpy(), unadjusted.to_numpy()])
    low, high = both.min(axis=0), both.max(axis=0)
    far = (high > (_MOST_RATIO + _ROUNDING) * low) | (high - low > MOST_BIRTHS + _ROUNDING)
    unheard_of = (both[0] > _HIGHEST_TFR) & (both[1] <= _HIGHEST_TFR) & ~far
    size = (
        f"it differs from {name} by over {MOST_BIRTHS:g} of a birth, or by a factor of over "
        f"{_MOST_RATIO:g}. Timing alone seldom does that. Shrinking families, a crisis or a break "
        "in the data move the mean age too."
    )
    level = f"it is over {_HIGHEST_TFR} births per woman, more than any country's TFR has been."
    return [
        Doubt(pd.Series(far, index=adjusted.index), size),
        Doubt(pd.Series(unheard_of, index=adjusted.index), level),
    ]


def frozen(result: pd.Series, rates: pd.DataFrame, *, reach: int) -> Doubt:
    """The years with a result that looks ahead, by `reach` years, to a frozen age pattern."""
    years = _frozen.years(rates)
    affected = result.index.isin([year - ahead for year in years for ahead in range(reach + 1)])
    return Doubt(result.notna() & affected, f"{_frozen.CAUSE}.")
