import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fertlib
from fertlib import DataNote, InputError, datasets, lexis
from fertlib import moving_target as mt
from tests.baselines import moving_target as plain

# Negative rates have their own tests. These check the arithmetic, whatever its sign.
pytestmark = pytest.mark.filterwarnings("ignore:.*takes births back")

YEARS = np.arange(1950, 2021)


@pytest.fixture(scope="module")
def usa():
    return lexis.graduate(datasets.fertility("USA").loc[:, :2019])


def simulate(target, rate=0.18):
    """Rates at the middle of each age from 15 to 44, for women who marry at 15."""
    rates = mt.surfaces(target, YEARS, rate=rate, span=30, durations=np.arange(30) + 0.5).rates
    return rates.set_axis(range(15, 45))


@pytest.mark.parametrize("target", [mt.constant(), mt.cycle(), mt.transition(4, 2, 1975, 1995)])
def test_a_known_target_is_recovered(target):
    found = mt.implied_target(simulate(target), simulated=True).loc[1970:]
    # Summing yearly rates is the midpoint rule, which is off by λ²/24 of the total: 0.14%.
    assert_allclose(found, target(found.index), rtol=0.003)


def test_the_rate_may_vary_with_age():
    by_duration = pd.Series({0: 0.05, 5: 0.12, 13: 0.2})
    rates, by_age = simulate(mt.cycle(), by_duration), by_duration.rename(lambda x: x + 15)
    found = mt.implied_target(rates, rate=by_age, simulated=True).loc[1970:]
    assert_allclose(found, mt.cycle()(found.index), rtol=0.003)  # As above.
    same = mt.implied_target(rates, rate=lambda age: 0.12 if age < 28 else 0.2, simulated=True)
    assert_allclose(same.loc[1970:], found)


@pytest.mark.filterwarnings("ignore:The implied target is doubtful")
def test_it_matches_a_plain_loop_with_gaps(usa):
    rates = usa.drop(columns=1980)
    rates.loc[22, 2010] = np.nan
    options = {"rate": 0.1, "ages": [20, 24, 30], "first_age": 12}
    assert_allclose(mt.implied_target(rates, **options), plain.implied_target(rates, **options))


def test_years_with_missing_history_have_no_value(usa):
    found = mt.implied_target(usa.drop(columns=1980))
    assert found.dropna().index.tolist() == [*range(1970, 1980), *range(2001, 2020)]
    assert mt.implied_target(usa[[2000]]).isna().all()


def test_groups_are_graduated_with_a_note(usa):
    with pytest.warns(DataNote, match="graduated"):
        found = mt.implied_target(datasets.fertility("USA").loc[:, :2019])
    pd.testing.assert_series_equal(found, mt.implied_target(usa))


def test_bad_input_is_named(usa):
    for rates, options, message in [
        (usa[2000], {}, "not a single Series"),
        (usa * 1000, {}, "above 1"),
        (-usa, {}, "negative"),
        (usa.loc[20:], {}, "first_age=20"),
        (usa.loc[:30], {}, "end at age 30"),
        (usa, {"ages": [12]}, "below first_age"),
        (usa, {"ages": [25.5]}, "whole number"),
        (usa, {"rate": 0}, "greater than 0"),
        (usa, {"rate": pd.Series({30: 0.2})}, "no value at age 25"),
    ]:
        with pytest.raises(InputError, match=message):
            mt.implied_target(rates, **options)


def test_births_so_far_run_to_the_middle_of_the_age():
    so_far = mt.births_so_far(pd.DataFrame(0.1, index=range(14, 20), columns=range(2000, 2003)))
    assert_allclose(so_far[2002], [0.05, 0.15, 0.25, np.nan, np.nan])


def test_a_maximum_at_an_edge_or_a_gap_is_no_peak():
    series = pd.Series([1, 5, 1, 3, 4, 4.5, 4, 3, 1], index=range(2000, 2009))
    assert mt.peak_year(series) == 2001
    assert mt.peak_year(series, window=3) == 2005
    for unseen in (series.loc[2001:], series.drop(2002), series * np.nan, series * 0, series[:0]):
        assert mt.peak_year(unseen) is None
    with pytest.raises(InputError, match="odd"):
        mt.peak_year(series, window=4)


def test_the_us_target_on_hfd_rates(reference, usa):
    found = mt.implied_target(fertlib.read_rates(reference / "hfd-2014/asfrRR.txt", "USA"))
    years = [1970, 1976, 1990, 2000, 2008]
    assert_allclose(found[years], [2.934, 2.270, 1.920, 1.951, 1.998], atol=0.0005)  # Rounding.
    assert 1960 <= mt.peak_year(found) <= 1965  # Where Lee's surveys put it.


def test_heusers_rates_give_lees_table_4(reference, agreement):
    values = np.loadtxt(reference / "other/heuser.dat")
    so_far = mt.births_so_far(pd.DataFrame(values, range(14, 50), range(1917, 1981))).loc[:, 1945:]
    peaks = [mt.peak_year(so_far.loc[a : a + 4].mean(skipna=False)) for a in range(15, 40, 5)]
    gap = abs(peaks - fertlib.ledger.printed("lee1980_table4")["year"]).max()
    agreement("Lee (1980)", "Table 4 from Heuser's rates, largest gap in years", gap, 0)
