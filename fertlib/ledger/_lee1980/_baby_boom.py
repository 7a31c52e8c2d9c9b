"""The paper's claims about the United States."""

from functools import partial

import numpy as np
import pandas as pd

from fertlib import ledger, measures
from fertlib import moving_target as mt
from fertlib.ledger._evidence import Evidence
from fertlib.ledger._judge import Checks, Found


def _rates(evidence: Evidence) -> pd.DataFrame:
    """US rates by single years of age, up to the last year that the paper could see."""
    return evidence.country("USA", range(1950, 1979)).single_years.loc[:, :1978]


def _tfr(evidence: Evidence) -> pd.Series:
    return measures.tfr(_rates(evidence)).loc[1945:]


def _table1(column: str) -> pd.Series:
    return ledger.printed("lee1980_table1")[column]


def _fall(column: str) -> float:
    return float(100 * (1 - _table1(column)[1968] / _table1(column)[1956]))


def _group(evidence: Evidence, age: int) -> pd.Series:
    return _rates(evidence).loc[age : age + 4].mean().loc[1950:1975]


def _ratio(later: int, earlier: int, evidence: Evidence) -> Found:
    rates = _group(evidence, 40)
    return Found(None, note=f"For all women it is {rates[later] / rates[earlier]:.2f}.")


def _rate_peak(age: int, evidence: Evidence) -> Found:
    year = mt.peak_year(_group(evidence, age), window=5)
    return Found(None, note=f"For all women it is {year}." if year else "")


def _cumulated_peak(youngest: int, oldest: int, evidence: Evidence) -> Found:
    rates = _rates(evidence)
    so_far = mt.births_so_far(rates).loc[youngest:oldest].mean(skipna=False).loc[1945:]
    year = mt.peak_year(so_far)
    note = (
        f"Rates that start in {rates.columns[0]} cannot date it: they follow these women from "
        f"age 15 only as of {int(rates.columns[0]) + oldest - 15}."
    )
    return Found(year, note="" if year else note)


def _survey(series: str) -> pd.Series:
    """One series of Figure 1 by year, less the survey of 1965 that Lee distrusts."""
    points = ledger.printed("lee1980_figure1")
    return points["value"][(points["series"] == series) & (points.index != 1965)]


def _highest(series: pd.Series) -> int:
    """The first year in which a series is at its highest."""
    return int(series.index[int(series.argmax())])


def _youngest_high(_: Evidence) -> Found:
    expected = _survey("expected 18-24")
    return Found(expected.max(), note=f"From 1960 on it is {expected.loc[1960:].max():.2f}.")


def _slope(_: Evidence) -> Found:
    points = ledger.printed("lee2023_rate")
    across, up = points["additional"], points["fertility"]
    free, intercept = np.polyfit(across, up, 1)
    note = f"With an intercept, of {intercept:.3f}, the slope is {free:.3f}."
    return Found(float(across @ up / (across @ across)), note=note)


_SURVEYS_AND_MARITAL_RATES = (
    "marital-share",
    "table1-marital",
    "fig4",
    "detroit-fewer",
    "detroit-unwanted",
)

CHECKS: Checks = {
    **dict.fromkeys(_SURVEYS_AND_MARITAL_RATES, lambda _: None),
    "fig1-peak": lambda _: _highest(_survey("expected 18-39")),
    "fig1-low": lambda _: _survey("expected 18-24").min(),
    "fig1-high": _youngest_high,
    "table1-high": lambda _: _survey("expected 18-39").max(),
    "detroit-fall": lambda _: _survey("wanted Detroit")[1962] - _survey("wanted Detroit")[1977],
    "fig2-rate": _slope,
    "fig2-factor": lambda _: (45 - 15) / (40 - 18),
    "table1-1956": lambda _: _table1("additional")[1956] / _table1("expected")[1956],
    "table1-1968": lambda _: _table1("additional")[1968] / _table1("expected")[1968],
    "table1-explained": lambda _: _fall("additional"),
    "table1-fall": lambda _: _fall("tfr"),
    "table1-tfr": lambda e: Found(None, note=f"For all women it is {_tfr(e)[1956]:.3f}."),
    "swing": lambda e: _tfr(e).max() - _tfr(e).loc[1970:].min(),
    "fig3-peak": lambda e: _tfr(e).max(),
    "fig3-year": lambda e: mt.peak_year(_tfr(e)),
    "note15": lambda e: mt.peak_year(_tfr(e), window=5),
    "fig3-trough": lambda e: _tfr(e).loc[1970:].min(),
    "fig3-lead": lambda e: _highest(_survey("expected 18-39")) - _highest(_tfr(e)),
    "cumulated-peak": partial(_cumulated_peak, 15, 39),
    "table2-rise": partial(_ratio, 1957, 1950),
    "table2-fall": partial(_ratio, 1975, 1957),
    "table3-young": partial(_rate_peak, 15),
    "table3-old": partial(_rate_peak, 40),
    **{f"table4-{age}": partial(_cumulated_peak, age, age + 4) for age in range(15, 40, 5)},
}
