import numpy as np
import pandas as pd
import pytest

from fertlib import DataNote, InputError, cohort_shift, datasets, lexis, measures, period_shift
from tests.baselines import cohort_shift as baseline

YEARS = range(1930, 2021)


def bell(age):
    return np.exp(-(((age - 29) / 4) ** 2) / 2)


def shift(cohort):
    return 3 / (1 + np.exp((1950 - cohort) / 4))


@pytest.fixture(scope="module")
def world():
    return cohort_shift.surface(bell, shift, 2, YEARS)


@pytest.fixture(scope="module")
def dutch():
    return datasets.load("NLD").measured.single_years


def test_shifts_move_each_cohorts_births_and_keep_their_number(world):
    cohorts = lexis.completed(world).loc[1920:1966]
    assert cohorts["tfr"].to_numpy() == pytest.approx(2, abs=1e-4)  # Tails beyond 10 to 54.
    assert cohorts["mean_age"].to_numpy() == pytest.approx(29 + shift(cohorts.index), abs=1e-3)


def test_a_series_of_shifts_must_cover_every_cohort(world):
    shifts = pd.Series(shift(np.arange(1876, 2011)), index=range(1876, 2011))
    pd.testing.assert_frame_equal(cohort_shift.surface(bell, shifts, 2, YEARS), world)
    with pytest.raises(InputError, match="from 1876 to 2010"):
        cohort_shift.surface(bell, shifts.loc[1930:], 2, YEARS)


def test_the_fit_recovers_its_own_surface_and_the_other_model_does_not(world):
    fit = cohort_shift.fit(world)
    # Centred differences blur the shift by under a week of age.
    assert fit.fitted.to_numpy() == pytest.approx(world.to_numpy(), abs=0.001)
    assert fit.shift[1980] - fit.shift[1920] == pytest.approx(3, abs=0.02)
    assert fit.baseline.to_numpy() == pytest.approx(world[1930] / 2, abs=0.001)
    assert fit.sse < period_shift.fit(world).sse / 100
    other = period_shift.surface(bell, lambda t: shift(t - 30), 2, YEARS)
    assert period_shift.fit(other).sse < cohort_shift.fit(other).sse / 100


def test_the_fit_is_as_good_as_a_numerical_search(dutch):
    fit = cohort_shift.fit(dutch)
    moved = np.array([fit.shift[dutch.columns - age] for age in dutch.index])
    searched = baseline.best_sse(dutch, moved, fit.quantum.to_numpy())
    assert fit.sse == pytest.approx(searched, rel=0.005)  # The splines have different knots.
    pd.testing.assert_frame_equal(fit.residuals, dutch - fit.fitted)


def test_a_fit_by_order_adds_up(world):
    later = cohort_shift.surface(lambda age: bell(age - 6), lambda c: -shift(c), 1, YEARS)
    fit = cohort_shift.fit({"1": world, "2": later})
    assert fit.fitted.to_numpy() == pytest.approx((world + later).to_numpy(), abs=0.002)
    assert fit.sse < cohort_shift.fit(world + later).sse / 100


def test_a_fit_skips_a_missing_year_but_not_a_long_gap(dutch):
    rates = dutch.copy()
    rates.loc[30, 1990] = np.nan
    fitted = cohort_shift.fit(rates).fitted
    assert list(fitted.columns[fitted.isna().any()]) == [1990]
    with pytest.raises(InputError, match="gap from 1974 to 1995"):
        cohort_shift.fit(dutch.drop(columns=range(1975, 1995)))
    with pytest.warns(DataNote), pytest.raises(InputError, match="15 years in a row"):
        cohort_shift.fit(dutch.loc[:, 2015:])


def test_the_forecast_follows_the_cohorts_to_the_end_of_postponement(world):
    path = cohort_shift.forecast(world.loc[:, :1990], horizon=30)
    true = measures.tfr(world).loc[1990:]
    assert true.iloc[-1] - true.iloc[0] > 0.13
    # Eq 2.20 understates the pace of cohorts seen only in part, and so the rise.
    assert path.to_numpy() == pytest.approx(true.to_numpy(), abs=0.03)


@pytest.mark.parametrize("normalize", ["peak", "iterate"])
def test_the_forecast_runs_from_the_tfr_to_the_adjusted_tfr(dutch, normalize):
    path = cohort_shift.forecast(dutch, horizon=60, normalize=normalize)
    assert path[2019] == pytest.approx(measures.tfr(dutch)[2019])
    assert path[2079] == pytest.approx(cohort_shift.adjusted_tfr(dutch, normalize=normalize)[2019])
    momentum = cohort_shift.momentum(dutch, normalize=normalize)[2019]
    assert momentum == pytest.approx(path[2079] / path[2019])


def test_a_short_table_cannot_be_forecast(dutch):
    with pytest.warns(DataNote), pytest.raises(InputError, match="to forecast from"):
        cohort_shift.forecast(dutch.loc[:, 2015:])


def test_with_constant_quantum_average_completed_fertility_is_the_quantum(world):
    average = cohort_shift.average_completed_fertility(world).dropna()
    assert list(average.index) == list(range(1964, 1987))
    assert average.to_numpy() == pytest.approx(2, abs=1e-3)  # Some cohorts lack ages under 15.
    index = cohort_shift.timing_index(world).dropna()
    assert index.to_numpy() == pytest.approx(measures.tfr(world)[index.index] / 2, abs=1e-3)


def test_the_timing_index_matches_its_definition(dutch):
    rates = dutch.loc[15:44]
    completed = lexis.completed(rates)["tfr"]
    shares = sum(rates.loc[age, 1985] / completed[1985 - age] for age in rates.index)
    index = cohort_shift.timing_index(rates)
    assert index[1985] == pytest.approx(shares)
    assert list(index.dropna().index) == list(range(1979, 1991))


def test_too_few_years_for_the_timing_index_is_said_with_the_cure(dutch):
    rates = dutch.loc[:, 1954:]
    with pytest.warns(DataNote, match="ages 15 to 49 need 69 years"):
        assert cohort_shift.timing_index(rates).isna().all()
    found = cohort_shift.timing_index(dutch, first_age=18, last_age=40).dropna()
    assert list(found.index) == list(range(1972, 1998))
