import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertlib import DataNote, InputError, datasets, lexis, measures, period_shift, ryder

AGES = np.arange(15, 50)
YEARS = range(1950, 2021)


def schedule(mean, tfr):
    shape = pd.Series(np.exp(-(((AGES - mean) / 5) ** 2) / 2), index=AGES)
    return tfr * shape / shape.sum()


levels, means = st.floats(1, 6), st.floats(22, 34)


@pytest.mark.filterwarnings("ignore:Ryder's translation is doubtful")
@given(means, levels, means, levels)
def test_both_translations_are_exact_on_a_linear_surface(mean0, tfr0, mean1, tfr1):
    start = schedule(mean0, tfr0)
    slope = (schedule(mean1, tfr1) - start) / 70
    rates = ryder.surface(start, slope, YEARS)

    cohorts = ryder.cohort_from_period(rates).dropna()
    true = [(start + slope * (c + AGES - 1950)).sum() for c in cohorts["cohort"]]
    assert len(cohorts) == 69
    assert cohorts["tfr"].to_numpy() == pytest.approx(true, abs=1e-11)  # Rounding alone.

    periods = ryder.period_from_cohort(rates).dropna()
    true = [(start + slope * (t - 1950)).sum() for t in periods["year"]]
    assert list(periods.index) == list(range(1936, 1971))
    assert periods["tfr"].to_numpy() == pytest.approx(true, abs=1e-11)


def test_the_pace_is_the_change_in_mean_age():
    rates = datasets.load("NLD").measured.single_years
    # Two centred differences of one derivative, which part by second-order terms.
    gap = ryder.cohort_from_period(rates)["pace"] - period_shift.pace(rates)
    assert gap.abs().max() < 0.01
    gap = (
        ryder.period_from_cohort(rates)["pace"]
        - lexis.completed(rates)["mean_age"].diff(2).shift(-1) / 2
    )
    assert gap.abs().max() < 0.01


def test_the_moving_average_is_completed_fertility_when_timing_is_fixed():
    tfr = pd.Series(2 + np.sin(np.array(YEARS) / 5), index=YEARS)
    rates = period_shift.surface(schedule(27, 1), 0, tfr, YEARS, ages=AGES)
    average = ryder.moving_average(measures.tfr(rates), 1000 * schedule(27, 1))
    pd.testing.assert_series_equal(average, lexis.completed(rates)["tfr"].dropna())


def test_the_moving_average_does_not_bridge_a_gap():
    average = ryder.moving_average(pd.Series(2.0, index=YEARS).drop(1960), schedule(27, 1))
    assert list(average.dropna().index) == list(range(1946, 1972))
    assert ryder.moving_average(pd.Series(2.0, index=range(2000, 2005)), schedule(27, 1)).empty


def test_years_beside_a_gap_or_a_missing_rate_have_no_translation():
    rates = datasets.load("USA").measured.single_years.drop(columns=1980)
    rates.loc[30, 2000] = np.nan
    found = ryder.cohort_from_period(rates)["tfr"]
    assert list(found.index[found.isna()]) == [1950, 1979, 1981, 1999, 2000, 2001, 2019]
    assert ryder.period_from_cohort(rates[[1990, 1991]])["tfr"].isna().all()


@pytest.mark.parametrize("translate", [ryder.cohort_from_period, ryder.period_from_cohort])
def test_age_groups_are_graduated_with_one_note(translate):
    with pytest.warns(DataNote, match="graduated") as notes:
        found = translate(datasets.fertility("USA").loc[:, :2019])
    assert len(notes) == 1
    assert notes[0].filename == __file__
    pd.testing.assert_frame_equal(found, translate(datasets.load("USA").measured.single_years))


def test_bad_input_is_refused():
    start = schedule(27, 2)
    with pytest.raises(InputError, match="would be negative in 1961"):
        ryder.surface(start, -start / 10, YEARS)
    with pytest.raises(InputError, match="same ages"):
        ryder.surface(start, start.iloc[1:], YEARS)
    with pytest.raises(InputError, match="Series by year"):
        ryder.moving_average([2, 2], start)
    with pytest.raises(InputError, match="no births"):
        ryder.moving_average(pd.Series(2.0, index=YEARS), 0 * start)
