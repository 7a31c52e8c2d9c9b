"""Unweighted counts from two surveys."""

import pandas as pd

from fertlib._base._names import unknown
from fertlib._base._paths import DATA


def us_parity() -> pd.DataFrame:
    """US women aged 45 and over, by children ever born (rows) and decade of birth (columns).

    Unweighted counts from NORC's General Social Survey, 1974-2018. Parity 8 means 8 or more.
    """
    table = pd.read_csv(DATA / "us_parity.csv", index_col="cohort").T
    return table.set_axis(pd.Index(table.index.astype(int), name="parity"))


def botswana_ideals() -> pd.DataFrame:
    """Women by their stated ideal number of children: `all`, `mothers` and `ever_married`.

    Unweighted counts from the Botswana Demographic and Health Survey of 1988. Women who gave no
    number are left out.
    """
    table = pd.read_csv(DATA / "botswana_ideals.csv", index_col="ideal")
    return table.reindex(pd.RangeIndex(table.index.max() + 1, name="ideal"), fill_value=0)


def botswana_births(since: str = "first_birth") -> pd.DataFrame:
    """Children ever born in Botswana in 1988, by years since "first_birth" or "first_marriage".

    Duration is age at the survey less age at that event, both in completed years. The columns
    are unweighted totals: `women`, their `births`, `births_squared` (for standard errors), the
    number who stated an ideal (`ideal_answers`) and the sum of those ideals (`ideal_total`).
    """
    table = pd.read_csv(DATA / "botswana_births.csv")
    if since not in set(table["since"]):
        raise unknown("starting event", since, table["since"].unique())
    return table[table["since"] == since].drop(columns="since").set_index("duration")
