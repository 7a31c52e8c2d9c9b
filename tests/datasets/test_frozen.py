"""Nothing rests unannounced on the years in which the UN's age pattern is frozen."""

import numpy as np
import pandas as pd
import pytest

from fertlib import DataNote, cohort_shift, datasets, measures, moving_target, period_shift, ryder


@pytest.fixture(scope="module")
def korea():
    return datasets.load("KOR")


def test_postponement_seems_to_stop_everywhere_after_2019():
    ages = pd.DataFrame(
        {code: measures.mean_age(datasets.fertility(code)) for code in datasets.countries().index}
    )
    rise = ages.diff().loc[:, ages.loc[2015] > ages.loc[2010] + 0.25].median(axis="columns")
    assert (rise.loc[2011:2018] > 0.05).all()
    assert (rise.loc[2020:].abs() < 0.02).all()


@pytest.mark.parametrize("code", ["USA", "NLD", "KOR"])
def test_the_hfd_shows_that_it_did_not(reference, code):
    hfd, un = datasets.load(code, reference / "hfd-2025"), datasets.load(code)
    assert (hfd.frozen, un.frozen) == ((), (2020, 2021))
    real, shipped = (measures.mean_age(s.rates)[[2019, 2021]].diff()[2021] for s in (hfd, un))
    assert real > 0.15 > 0.05 > shipped


def test_a_selection_names_them_and_can_leave_them_out(korea):
    assert korea.frozen == (2020, 2021)
    assert any("frozen after 2019" in note for note in korea.notes)
    measured = korea.measured
    assert measured.frozen == ()
    assert measured.rates.columns[-1] == measured.single_years.columns[-1] == 2019


@pytest.mark.parametrize(
    ("estimate", "years"),
    [
        (period_shift.pace, "in 2019 to 2020"),
        (period_shift.adjusted_tfr, "in 2019 to 2020"),
        (lambda rates: period_shift.adjusted_tfr(rates, smooth=5), "in 2017 to 2018"),
        (cohort_shift.adjusted_tfr, "in 2019 to 2021"),
        (cohort_shift.pace, ""),
        (moving_target.implied_target, "in 2020 to 2021"),
        (ryder.cohort_from_period, "in 2019 to 2020"),
        (period_shift.fit, "in 2019 to 2020"),
    ],
)
def test_an_estimate_names_the_years_even_after_slicing_and_graduation(estimate, years):
    with pytest.warns(DataNote) as notes:
        estimate(datasets.fertility("USA").loc[15:45, 1980:] * 1.0)
    assert f"doubtful {years}".strip() + ": the UN's age pattern is frozen" in str(
        notes[-1].message
    )


@pytest.mark.parametrize(
    "result",
    [period_shift.momentum, period_shift.forecast, cohort_shift.momentum, cohort_shift.forecast],
)
def test_momentum_and_forecasts_do_not_depend_on_them(korea, result):
    rates = korea.single_years.loc[:, 1985:]
    spoilt = rates.copy()
    spoilt[[2020, 2021]] = np.roll(rates[[2020, 2021]], 3, axis=0)
    with pytest.warns(DataNote, match="leaves out the last years"):
        found = result(spoilt)
    pd.testing.assert_series_equal(found.dropna(), result(rates.loc[:, :2019]).dropna())


def test_a_readers_copy_of_the_same_revision_is_recognised(korea, tmp_path):
    def load(rates):
        rates.to_csv(tmp_path / "rates.csv")
        return datasets.load("", tmp_path / "rates.csv")

    assert load(korea.rates).frozen == load(korea.single_years).frozen == (2020, 2021)
    assert load(korea.rates * 1.02).frozen == ()
