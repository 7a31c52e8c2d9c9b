import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertlib
from fertlib import DataNote, InputError, datasets, lexis, measures, period_shift
from tests.baselines import period_shift as baseline
from tests.baselines.cohort_shift import best_sse

YEARS = range(1990, 2011)
WIDE = range(80)  # No births fall outside these ages, so sums over them are exact.


def bell(age, mean=32):
    return np.exp(-(((age - mean) / 4) ** 2) / 2)


def quantum(year):
    return 2 + 0.3 * np.sin(year / 3)


def steady(pace, mean=32, level=quantum):
    return period_shift.surface(
        lambda age: bell(age, mean), lambda year: pace * (year - 2000), level, YEARS, ages=WIDE
    )


@pytest.fixture(scope="module")
def usa():
    return datasets.load("USA").measured.single_years


@pytest.mark.filterwarnings("ignore:TFR. is doubtful")
@given(st.floats(-0.5, 1 / 3))
def test_a_known_quantum_is_recovered(pace):
    rates, true = steady(pace), quantum(np.array(YEARS))
    assert measures.tfr(rates).to_numpy() == pytest.approx(true * (1 - pace))
    assert period_shift.pace(rates).iloc[1:-1].to_numpy() == pytest.approx(pace, abs=1e-7)
    assert period_shift.adjusted_tfr(rates).iloc[1:-1].to_numpy() == pytest.approx(true[1:-1])
    assert period_shift.momentum(rates)[2000] == pytest.approx(1 / (1 - pace))


def test_postponement_alone_leaves_completed_fertility_unchanged():
    years = range(1900, 2030)
    rates = period_shift.surface(bell, lambda t: 2 * np.tanh((t - 1965) / 8), 2, years, ages=WIDE)
    assert measures.tfr(rates).min() == pytest.approx(1.5)
    completed = lexis.completed(rates, first_age=0, last_age=79)["tfr"].dropna()
    assert completed.to_numpy() == pytest.approx(2)


def test_a_surface_takes_series_and_functions_of_one_number():
    shift = pd.Series(0.1 * (np.array(YEARS) - 2000), index=YEARS)
    schedule = pd.Series(500 * bell(np.array(WIDE) + 0.5), index=WIDE)
    rates = period_shift.surface(schedule, shift, lambda t: 2 if t else 0, YEARS, ages=WIDE)
    # Interpolating between single ages is good to 1% of the peak rate.
    assert rates.to_numpy() == pytest.approx(steady(0.1, level=2).to_numpy(), abs=0.002)


def test_it_matches_a_plain_loop_and_skips_gaps(usa):
    rates = usa.drop(columns=[1980, 1981])
    found = period_shift.adjusted_tfr(rates)
    assert list(found.index[found.isna()]) == [1950, 1979, 1982, 2019]
    assert found.dropna().to_numpy() == pytest.approx(baseline.adjusted_tfr(rates).to_numpy())


def test_a_missing_rate_costs_three_years(usa):
    rates = usa.copy()
    rates.loc[30, 1990] = np.nan
    found = period_shift.adjusted_tfr(rates)
    assert list(found.index[found.isna()]) == [1950, 1989, 1990, 1991, 2019]


def test_orders_are_adjusted_apart_and_added():
    orders = {"1": steady(0.2, 28, 0.9), "2": steady(0, 36, lambda t: 1 - 0.03 * (t - 2000))}
    assert period_shift.adjusted_tfr(orders)[2000] == pytest.approx(1.9)
    assert period_shift.adjusted_tfr(orders["1"] + orders["2"])[2000] < 1.8
    orders["3"] = 0 * orders["1"].loc[:, :2005]
    found = period_shift.adjusted_tfr(orders)
    assert found[2000] == pytest.approx(1.9)
    assert found.loc[2006:].isna().all()


def test_a_pace_near_one_gives_a_note_and_no_value():
    with pytest.warns(DataNote, match="no value in 1991 to 2009.*order 2"):
        found = period_shift.adjusted_tfr({"1": steady(0.1), "2": steady(0.95)})
    assert found.isna().all()
    with pytest.warns(DataNote, match="doubtful"):
        allowed = period_shift.adjusted_tfr(steady(0.95), max_pace=0.99)
    assert allowed[2000] == pytest.approx(quantum(2000))


@pytest.mark.parametrize("pace", [-0.8, 0.4, 0.5])
def test_a_large_adjustment_is_kept_with_a_note(pace):
    with pytest.warns(DataNote, match="doubtful in 1991 to 2009"):
        found = period_shift.adjusted_tfr(steady(pace))
    assert found.iloc[1:-1].to_numpy() == pytest.approx(quantum(np.array(YEARS))[1:-1])


def test_cambodia_is_not_given_sixteen_children():
    with pytest.warns(DataNote) as notes:
        found = period_shift.adjusted_tfr(datasets.load("KHM").single_years)
    assert "no value in 1978 to 1979" in str(notes[0].message)
    assert found.loc[1978:1979].isna().all()


def test_smoothing_is_a_centred_average_that_stops_at_a_gap(usa):
    rates = usa.drop(columns=1980)
    raw, smooth = (period_shift.adjusted_tfr(rates, smooth=n) for n in (1, 3))
    assert smooth[2000] == pytest.approx(raw.loc[1999:2001].mean())
    assert smooth.loc[1978:1982].isna().all()


def test_five_year_periods_use_their_neighbouring_columns():
    with pytest.warns(DataNote, match="every 5 years"):
        found = period_shift.adjusted_tfr(steady(0.2).iloc[:, ::5])
    assert found[2000] == pytest.approx(quantum(2000))


def test_a_short_table_has_no_value(usa):
    with pytest.warns(DataNote, match="three years"):
        assert period_shift.adjusted_tfr(usa[[2000, 2001]]).isna().tolist() == [True, True]
    with pytest.warns(DataNote), pytest.raises(InputError, match="to forecast from"):
        period_shift.forecast(usa[[2000]])


def test_age_groups_are_graduated_with_a_note(usa):
    with pytest.warns(DataNote, match="graduated"):
        found = period_shift.adjusted_tfr(datasets.fertility("USA").loc[:, :2019])
    pd.testing.assert_series_equal(found, period_shift.adjusted_tfr(usa))


def test_the_forecast_reaches_the_quantum_in_one_year():
    path = period_shift.forecast(steady(0.2, level=2), horizon=3)
    assert path.to_dict() == pytest.approx({2009: 1.6, 2010: 2, 2011: 2, 2012: 2})


def test_the_fit_recovers_its_own_surface():
    rates = steady(0.2)
    fit = period_shift.fit(rates)
    # What is left is the error of a spline with knots two years apart.
    assert fit.fitted.to_numpy() == pytest.approx(rates.to_numpy(), abs=1e-4)
    assert fit.baseline.to_numpy() == pytest.approx(rates[1990] / rates[1990].sum(), abs=1e-4)
    assert fit.shift[2010] == pytest.approx(4)
    assert fit.quantum[2000] == pytest.approx(quantum(2000))


def test_the_fit_is_as_good_as_a_numerical_search(usa):
    fit = period_shift.fit(usa)
    searched = best_sse(usa, fit.shift.to_numpy(), measures.tfr(usa).to_numpy())
    assert fit.sse == pytest.approx(searched, rel=0.005)  # The splines have different knots.
    assert fit.sse == pytest.approx(((usa - fit.fitted) ** 2).to_numpy().sum())
    assert (fit.fitted >= 0).to_numpy().all()


def test_a_fit_by_order_adds_up_and_leaves_missing_years_missing():
    orders = {"1": steady(0.3, 26), "2": steady(-0.1, 36)}
    together = period_shift.fit(orders["1"] + orders["2"])
    orders["2"].loc[30, 1995] = np.nan
    fit = period_shift.fit(orders)
    assert fit.sse < together.sse / 1000
    assert list(fit.baseline.columns) == list(fit.orders) == ["1", "2"]
    assert list(fit.fitted.columns[fit.fitted.isna().any()]) == [1995]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: period_shift.adjusted_tfr(r, smooth=2), "must be odd"),
        (lambda r: period_shift.adjusted_tfr(r, smooth=1.5), "whole number"),
        (lambda r: period_shift.adjusted_tfr(r, max_pace=1), "less than 1"),
        (lambda r: period_shift.adjusted_tfr({}), "no table"),
        (lambda r: period_shift.adjusted_tfr({"1": r, "2": r.iloc[1:]}), "different ages"),
        (lambda r: period_shift.adjusted_tfr(1000 * r), "divide per-1,000"),
        (lambda r: period_shift.forecast(r, horizon=0), "at least 1"),
        (lambda r: period_shift.fit({"5+": r * np.nan}), "Order 5.: There is nothing to fit"),
        (lambda r: period_shift.surface(bell, lambda t: 1.2 * t, 2, YEARS), "births negative"),
        (lambda r: period_shift.surface(bell, 0, -2, YEARS), "quantum must be at least 0"),
        (lambda r: period_shift.surface(bell, 0, [2, 2], [1, 2]), "quantum must be a number"),
        (lambda r: period_shift.surface(bell, pd.Series({2000: 1}), 2, YEARS), "1990 to 2010"),
        (lambda r: period_shift.surface(1, 0, 2, YEARS), "baseline must be"),
        (lambda r: period_shift.surface(bell, 0, 2, 2000), "range or list"),
        (lambda r: period_shift.surface(bell, 0, 2, YEARS, ages=[15, 20]), "single years"),
    ],
)
def test_bad_input_is_refused(usa, call, message):
    with pytest.raises(InputError, match=message):
        call(usa)


def hfd(path):
    return pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".", index_col="Year")


def test_east_germany_matches_the_hfd(reference, agreement):
    with pytest.warns(DataNote, match="1990 to 2008"):
        orders = fertlib.read_rates_by_order(reference / "hfd-country/DEUTEasfrRRbo.txt")
    official = hfd(reference / "hfd-country/DEUTEadjtfrRRbo.txt")["adjTFR"].dropna()
    found = period_shift.adjusted_tfr(orders).dropna()
    assert list(found.index) == list(official.index)
    # The HFD works from unrounded rates, and prints three decimals.
    gap = (found - official).abs().max()
    agreement("HFD", "adjTFR by order, East Germany, largest gap", gap, 0.003)


@pytest.mark.parametrize("code", ["USA", "NLD", "SWE"])
def test_cumulative_rates_by_order_match_the_hfd(reference, agreement, code):
    found = period_shift.adjusted_tfr(datasets.load(code, reference / "hfd-2014").by_order).dropna()
    official = hfd(reference / "hfd-2014/adjtfrRR.txt").query("Code == @code")["adjTFR"].dropna()
    assert list(found.index) == list(official.index)
    # Rates differenced from three decimals make each order's mean age noisy.
    gap = (found - official).abs().max()
    agreement("HFD", f"adjTFR from cpfrRRbo, {code}, largest gap", gap, 0.04)
