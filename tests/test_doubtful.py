"""Results that break their model's assumptions come with a note, and ordinary ones do not."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

from fertlib import (
    DataNote,
    cohort_shift,
    datasets,
    lexis,
    measures,
    moving_target,
    period_shift,
    ryder,
)

ESTIMATORS = {
    "TFR*": (period_shift.adjusted_tfr, period_shift.doubtful),
    "TFR†": (cohort_shift.adjusted_tfr, cohort_shift.doubtful),
    "D": (moving_target.implied_target, moving_target.doubtful),
}


def bell(age):
    return np.exp(-(((age - 25) / 4) ** 2) / 2)


def steep(cohort):
    return 0.25 * (cohort - 1970)


def rates_of(code):
    return datasets.load(code).measured.single_years


@pytest.fixture(scope="module")
def scan():
    """Each country-year's results, whether they were noted, and what its cohort went on to bear."""
    tables = {}
    for code in datasets.countries().index:
        rates = rates_of(code)
        cohorts = (rates.columns - measures.mean_age(rates) + 0.5).round()
        table = {"TFR": measures.tfr(rates)}
        borne = lexis.completed(rates, last_age=44)["tfr"].reindex(cohorts)
        table["borne"] = borne.set_axis(rates.columns)
        for name, (estimate, doubtful) in ESTIMATORS.items():
            with warnings.catch_warnings(record=True, action="always") as notes:
                table[name] = estimate(rates)
            table[f"{name} noted"] = doubtful(rates)
            assert bool(notes) == table[f"{name} noted"].any(), (code, name)
        tables[code] = pd.DataFrame(table)
    return pd.concat(tables)


@pytest.mark.parametrize(
    ("name", "code", "year", "value"),
    [("TFR*", "JOR", 1968, 10.52), ("TFR†", "TWN", 1952, 4.96), ("TFR*", "YEM", 1986, 9.31)],
)
def test_a_huge_adjustment_is_kept_and_named(name, code, year, value):
    estimate, doubtful = ESTIMATORS[name]
    with pytest.warns(DataNote) as notes:
        found = estimate(datasets.load(code).single_years)
    assert found[year] == pytest.approx(value, abs=0.005)
    named = re.findall(r"(\d{4}) to (\d{4})", " ".join(str(note.message) for note in notes))
    assert any(int(first) <= year <= int(last) for first, last in named)
    assert doubtful(rates_of(code))[year]


def test_a_target_below_what_every_cohort_bears_is_named():
    steady = pd.DataFrame(dict.fromkeys(range(1950, 2000), rates_of("NER")[1980]))
    with pytest.warns(
        DataNote, match="1970 to 1999: it is too low.* 5.92, .* 7.6. births from age 15"
    ):
        moving_target.implied_target(steady)
    assert not moving_target.doubtful(steady, rate=0.08).any()


def test_a_target_far_beyond_reach_is_named():
    with pytest.warns(DataNote, match="over twice what women would bear"):
        assert moving_target.implied_target(rates_of("USA"), rate=0.01).min() > 9


@pytest.mark.parametrize(
    "call",
    [
        period_shift.momentum,
        period_shift.fit,
        cohort_shift.momentum,
        cohort_shift.fit,
        ryder.cohort_from_period,
        lambda rates: period_shift.forecast(rates.loc[:, :1972]),
        lambda _: cohort_shift.forecast(cohort_shift.surface(bell, steep, 7, range(1980, 2010))),
    ],
)
def test_results_built_on_a_huge_adjustment_are_named_too(call):
    with pytest.warns(DataNote, match="is doubtful in .*Timing alone seldom"):
        call(rates_of("KOR"))


def test_ryders_translation_of_five_year_periods_says_why_it_is_empty():
    with pytest.warns(DataNote, match="three years in a row"):
        assert ryder.cohort_from_period(rates_of("USA").iloc[:, ::5])["tfr"].isna().all()


def test_the_scan_of_all_countries_notes_the_absurd(scan):
    """Absurd is judged by completed fertility, which the notes do not look at."""
    assert scan.index.levshape[0] == 236
    known = scan.dropna(subset="borne")
    for name in ["TFR*", "TFR†"]:
        # The TFR was within half a child of the truth, and the adjustment is more than a child out.
        lost = ((known["TFR"] - known["borne"]).abs() < 0.5) & (
            (known[name] - known["borne"]).abs() > 1
        )
        assert (lost & ~known[f"{name} noted"]).mean() < 0.002
    far_short = known["D"] < known["borne"] - 1
    assert known["D noted"][far_short].mean() > 0.99
    missed = (known["TFR*"] - known["borne"]).abs().groupby(known["TFR* noted"]).median()
    assert missed[True] > 3 * missed[False]


def test_the_scan_of_all_countries_leaves_the_ordinary_alone(scan):
    known = scan.dropna(subset="borne")
    for name in ESTIMATORS:
        close = (known[name] - known["borne"]).abs() < 0.25
        assert known[f"{name} noted"][close].mean() < 0.05, name
    noted = scan.filter(like="noted").loc[["USA", "GBR", "FRA", "NLD", "SWE", "CAN", "POL", "RUS"]]
    assert not noted.to_numpy().any()
