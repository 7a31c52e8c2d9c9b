"""Telling rates per woman from rates per 1,000, and both from numbers that are not rates."""

import re

import numpy as np
import pandas as pd

from fertlib._base._validate import widths
from fertlib._readers._options import Units
from fertlib.errors import InputError

# No population has had a TFR outside this range, or a rate at any age above the peak.
_TFR = (0.4, 13.0)
_PEAK = 0.7
_PER_THOUSAND = re.compile(r"(?:per|/|x|pour|je)[ _]?(?:1[,. ]?000(?![,. ]?\d)|thousand|mille)|‰")
_OTHER_UNITS = re.compile(r"per (?:100[,. ]?000|10[,. ]?000|100)(?![,. ]?\d)")
_RATES = re.compile(r"asfr|\brates?\b|fertility_?rate|\bn?fx?\b|taux|tass?[ao]|ziffer")
_CURE = (
    "If they are rates, write 'per woman' or 'per 1000' in a title line above the table, or give "
    "units (--units)."
)


def divisor(name: str, table: pd.DataFrame, caption: str, units: Units | None) -> int:
    """What the numbers must be divided by, 1 or 1000, to be births per woman-year."""
    peaks = table.max().dropna()
    peak = float(peaks.max())
    totals = table.mul(widths(table.index), axis="index").sum(skipna=False).dropna()
    whole_span = table.index[0] <= 20 and table.index[-1] >= 35
    stated = says_per_thousand(caption)
    if units is None and not stated and peak <= 1 and re.search(r"per[ _]woman", caption):
        units = "per_woman"
    if units is None:
        _refuse_distribution(name, table, caption, stated)
    if units is None and not stated and (other := _OTHER_UNITS.search(caption)):
        raise InputError(
            f"The rates in {name} are {other[0]} women. Convert them to rates per woman."
        )
    if peak > 1000:
        raise InputError(
            f"{name} has values up to {peak:,.0f}, which look like birth counts, not rates. Divide "
            "them by the numbers of women, or head them births and add a column called exposure."
        )
    profile = table.mean(axis="columns")
    # Numbers that nothing calls rates may be counts, unless they are all equal and so made up.
    unnamed = peak > max(1, table.min().min()) and not stated and not _RATES.search(caption)
    if units is None and profile.loc[45:].max() > profile.loc[:44].max() / (2 if unnamed else 1):
        raise InputError(
            f"The values in {name} are still high after age 45, so they are not fertility rates. "
            "Check that they are not cumulative rates, numbers of women or codes for missing."
        )
    if units == "per_1000":
        return 1000
    if peak <= 1:
        if units is None and whole_span and (stated or (totals > _TFR[1]).any()):
            if stated:
                raise InputError(
                    f"The units cannot be told: {name} says per 1,000 but has no value above 1. "
                    "Correct its title or heading, or give units."
                )
            raise InputError(
                f"The units cannot be told: {name} implies a TFR of {totals.max():.0f}. {_CURE}"
            )
        return 1
    if units == "per_woman" or (peaks.between(0, 1, inclusive="right") & (whole_span)).any():
        age, year = np.argwhere(table.to_numpy() > 1)[0]
        raise InputError(
            f"{name} has {table.iloc[age, year]:g} at age {table.index[age]} in "
            f"{table.columns[year]} among rates per woman, which cannot exceed 1. Correct it, and "
            "use the same units throughout."
        )
    plausible = not whole_span or (totals[totals > 0] / 1000).between(*_TFR).all()
    if not stated and not (plausible and 20 <= peak <= 1000 * _PEAK):
        raise InputError(
            f"The units cannot be told: the values in {name}, up to {peak:g}, fit neither rates "
            f"per woman nor rates per 1,000, and may be counts or percentages. {_CURE}"
        )
    if unnamed and _multiples(table, 1):
        raise InputError(
            f"The units cannot be told: the whole numbers in {name} may be birth counts or rates "
            f"per 1,000. If they are counts, divide them by the numbers of women. {_CURE}"
        )
    return 1000


def says_per_thousand(text: str) -> bool:
    return bool(_PER_THOUSAND.search(text))


def are_rates(table: pd.DataFrame, caption: str) -> bool:
    """Whether numbers under the word "births" are rates all the same."""
    return bool(table.max().max() < 1 or says_per_thousand(caption))


def percent_distribution(name: str) -> InputError:
    return InputError(
        f"{name} holds a percent distribution of births by age, not rates. Multiply each share by "
        "its year's TFR and divide by the width of its age group."
    )


def _refuse_distribution(name: str, table: pd.DataFrame, caption: str, stated: bool) -> None:
    sums = table.sum(skipna=False).dropna()
    if sums.empty or stated:
        return
    if np.allclose(sums, 100, atol=1.5):
        raise percent_distribution(name)
    # One year's rates may well come close to 1, but hardly those of several years.
    close = 0.004 if len(sums) > 1 or not _RATES.search(caption) else 0.0011
    for whole, below, above in [
        (100, 0.15, 0.05),  # Percentages may be rounded, or lack the youngest and oldest ages.
        (1, 0.021, 0.021) if _multiples(table, 0.01) else (1, close, close),
        (1000, close, close),
    ]:
        if (sums / whole).between(1 - below, 1 + above).all():
            raise InputError(
                f"The values for each year in {name} sum to about {whole}, like a distribution of "
                f"births by age rather than rates. {_CURE}"
            )


def _multiples(table: pd.DataFrame, unit: float) -> bool:
    counts = table.fillna(0).to_numpy() / unit
    return bool(np.allclose(counts, counts.round(), rtol=0, atol=1e-9))
