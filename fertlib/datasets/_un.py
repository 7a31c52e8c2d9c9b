"""Estimates from the UN's World Population Prospects (CC BY 3.0 IGO)."""

from functools import cache

import numpy as np
import pandas as pd

from fertlib import measures
from fertlib._base import _frozen
from fertlib._base._names import unknown
from fertlib._base._paths import DATA
from fertlib._base._validate import Floats
from fertlib.datasets._countries import countries, country_code
from fertlib.errors import InputError

_FROZEN = (2020, 2021)


def fertility(country: str) -> pd.DataFrame:
    """Rates table for ages 10-14 to 50-54 and each year from 1950 to 2021 (WPP 2022).

    The level of fertility in 2020 and 2021 is estimated, but its age pattern is all but frozen at
    that of 2019, so that postponement seems to end. The table names those years in its `attrs`,
    and results that rest on them come with a `DataNote`.
    """
    return _frozen.mark(_table("fertility", country) / 1000, _FROZEN)


def mortality(country: str, sex: str = "female") -> pd.DataFrame:
    """Deaths per person-year at ages 0, 1-4, 5-9 … 100+, every tenth year (WPP 2024).

    `sex` is "female" or "male". 187 of the countries have this table, for 1950 to 2020.
    """
    return _table("mortality", country, _sex(sex, ["female", "male"]))


def population(country: str, sex: str = "both") -> pd.DataFrame:
    """Persons aged 0-4, 5-9 … 100+, every tenth year (WPP 2024).

    `sex` is "female", "male" or "both". 187 of the countries have this table, for 1950 to 2020.
    """
    if _sex(sex, ["female", "male", "both"]) == "both":
        return population(country, "female") + population(country, "male")
    return _table("population", country, sex)


def frozen_years(rates: pd.DataFrame) -> tuple[int, ...]:
    """The frozen years, if a reader's table has the same rates in them as a shipped country.

    A table that starts in those years has no earlier ones to fall back on, and is left alone.
    """
    held = [year for year in _FROZEN if year in rates.columns]
    if not held or int(rates.columns[0]) >= _FROZEN[0] or len(rates) < 2:
        return ()
    ages, blocks = _blocks("fertility")
    own = 1000 * measures.five_year_rates(rates[held]).reindex(ages[1:-1]).to_numpy().T
    shipped = np.array([values[np.isin(years, held), 1:-1] for years, values in blocks.values()])
    return _FROZEN if (abs(shipped - own) < 0.1).all(axis=(1, 2)).any() else ()


def _sex(sex: str, valid: list[str]) -> str:
    if sex not in valid:
        raise unknown("sex", sex, valid)
    return sex


def _table(name: str, country: str, sex: str = "") -> pd.DataFrame:
    code = country_code(country)
    ages, blocks = _blocks(name)
    if (code, sex) not in blocks:
        raise InputError(f"The shipped UN data has no {name} table for {countries()[code]}.")
    years, values = blocks[code, sex]
    return pd.DataFrame(
        values.T, index=pd.Index(ages, name="age"), columns=pd.Index(years, name="year"), copy=True
    )


@cache
def _blocks(name: str) -> tuple[list[int], dict[tuple[str, str], tuple[list[int], Floats]]]:
    """A file's ages, and the years and values of each country and sex in it."""
    table = pd.read_csv(DATA / f"un_{name}.csv")
    ages = [column for column in table.columns if column.isdigit()]
    values, years = table[ages].to_numpy(dtype=np.float64), table["year"].to_numpy()
    sexes = table["sex"].tolist() if "sex" in table else [""] * len(table)
    rows: dict[tuple[str, str], list[int]] = {}
    for row, key in enumerate(zip(table["code"].tolist(), sexes, strict=True)):
        rows.setdefault(key, []).append(row)
    return list(map(int, ages)), {k: (years[r].tolist(), values[r]) for k, r in rows.items()}
