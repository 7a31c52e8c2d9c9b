from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertlib
from fertlib import DataNote, InputError, datasets, lexis, measures
from tests.baselines import measures as baseline

RATES = datasets.fertility("NER")
DEATHS = datasets.mortality("NER")[2020]
LIFE = measures.life_table(DEATHS)


def test_life_table_is_consistent():
    assert LIFE.columns.tolist() == ["mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"]
    assert LIFE["lx"][0] == 1
    assert LIFE["dx"].sum() == pytest.approx(1)
    np.testing.assert_allclose(LIFE["dx"] / LIFE["Lx"], DEATHS)


def test_constant_mortality_has_a_closed_form():
    life = measures.life_table(pd.Series(0.02, index=range(0, 100, 5)))
    np.testing.assert_allclose(life["lx"], np.exp(-0.02 * life.index))
    np.testing.assert_allclose(life["ex"], 50)


def test_without_deaths_net_is_gross():
    life = measures.life_table(pd.Series({0: 0, 1: 0, 5: 0, 60: 0.1}))
    np.testing.assert_allclose(measures.nrr(RATES, life), measures.grr(RATES))
    np.testing.assert_allclose(measures.grr(RATES), 0.4886 * 5 * RATES.sum())
    np.testing.assert_allclose(measures.replacement_tfr(RATES, life), 1 / 0.4886)


@pytest.mark.parametrize("single", [False, True])
def test_nrr_against_quadrature(single):
    schedule = lexis.graduate(RATES[2020]) if single else RATES[2020]
    # The baseline spreads child deaths evenly, where the table has them early: about 0.1%.
    assert measures.nrr(schedule, LIFE) == pytest.approx(baseline.nrr(schedule, DEATHS), rel=2e-3)


@pytest.mark.filterwarnings("ignore:Life expectancy at birth is 100")
def test_any_grouping_of_rates_goes_with_any_life_table():
    coarse = pd.Series(0.01, index=range(0, 100, 5))
    fine = measures.life_table(pd.Series(0.01, index=range(0, 100, 2)))
    for rates in (RATES[2020], lexis.graduate(RATES[2020])):
        for life in (measures.life_table(coarse), fine):
            # A cubic stands in for an exponential within each group.
            assert measures.nrr(rates, life) == pytest.approx(baseline.nrr(rates, coarse), rel=1e-4)


@pytest.mark.parametrize("ages", [slice(20, None), slice(None, 35)])
def test_reproduction_from_part_of_a_lifetime_is_noted(ages):
    with pytest.warns(DataNote, match="cover only ages"):
        measures.grr(RATES.loc[ages])
    for measure in (measures.nrr, measures.replacement_tfr, measures.intrinsic_growth_rate):
        with pytest.warns(DataNote, match="cover only ages"):
            measure(RATES.loc[ages], LIFE)
        assert measure(RATES.loc[15:40], LIFE).notna().all()


def test_an_impossible_length_of_life_is_noted():
    with pytest.warns(DataNote, match="more than any population"):
        measures.life_table(DEATHS / 1000)


def test_no_shipped_country_has_a_note():
    levels = []
    for code, rates in ((code, datasets.fertility(code)) for code in datasets.countries().index):
        with suppress(InputError):  # Some countries have no death rates.
            life = measures.life_table(datasets.mortality(code)[2020])
            levels.append(measures.replacement_tfr(rates[2019], life))
    assert len(levels) == 187
    assert 1 / 0.4886 < min(levels) < max(levels) < 3


@pytest.mark.parametrize("code", ["USA", "NLD", "KOR"])
def test_the_frozen_pattern_of_2020_hardly_moves_births_or_replacement(reference, code):
    """The chapter on measures says so. The HFD has that year's real pattern."""
    frozen = datasets.fertility(code)[2020]
    real = measures.five_year_rates(datasets.load(code, reference / "hfd-2025").rates[2020])
    real = real.reindex(frozen.index, fill_value=0)
    real *= frozen.sum() / real.sum()
    life = measures.life_table(datasets.mortality(code)[2020])
    women = datasets.population(code, "female")[2020]
    levels = [measures.replacement_tfr(rates, life) for rates in (frozen, real)]
    births = [measures.expected_births(rates, women).sum() for rates in (frozen, real)]
    assert levels[0] == pytest.approx(levels[1], abs=0.005)  # It is shown to two decimals.
    assert births[0] == pytest.approx(births[1], rel=0.01)


def test_nrr_is_the_area_under_net_maternity():
    np.testing.assert_allclose(
        5 * measures.net_maternity(RATES, LIFE).sum(), measures.nrr(RATES, LIFE)
    )
    assert measures.net_maternity(RATES[2020], LIFE).index.equals(RATES.index)


def test_replacement_fertility_gives_no_growth():
    schedule = RATES[2020] * measures.replacement_tfr(RATES[2020], LIFE) / measures.tfr(RATES[2020])
    assert measures.nrr(schedule, LIFE) == pytest.approx(1)
    assert measures.intrinsic_growth_rate(schedule, LIFE) == pytest.approx(0, abs=1e-12)


@given(st.lists(st.floats(0, 1), min_size=7, max_size=7).filter(lambda v: sum(v) > 1e-3))
def test_growth_rate_against_a_bracketing_search(values):
    schedule = pd.Series(values, index=range(15, 50, 5))
    expected = baseline.growth_rate(schedule, LIFE["Lx"])
    assert measures.intrinsic_growth_rate(schedule, LIFE) == pytest.approx(expected, abs=1e-10)


def test_missing_and_childless_years():
    rates = pd.DataFrame({2000: RATES[2000], 2001: np.nan, 2002: 0.0})
    assert measures.nrr(rates, LIFE).isna().tolist() == [False, True, False]
    for function in (measures.replacement_tfr, measures.intrinsic_growth_rate):
        assert function(rates, LIFE).isna().tolist() == [False, True, True]
    gap = LIFE.assign(Lx=LIFE["Lx"].mask(LIFE.index == 25))
    assert np.isnan(measures.nrr(RATES[2000], gap))


def test_another_radix_is_rescaled_or_refused():
    large = LIFE[["lx", "Lx"]] * 100_000
    with pytest.warns(DataNote, match="radix of 100,000"):
        assert measures.nrr(RATES[2020], large) == pytest.approx(measures.nrr(RATES[2020], LIFE))
    for unknown in (large[["Lx"]], large.loc[10:]):
        with pytest.raises(InputError, match="radix"):
            measures.nrr(RATES, unknown)


def test_a_slice_of_a_life_table_serves():
    assert measures.nrr(RATES[2020], LIFE.loc[10:50]) == measures.nrr(RATES[2020], LIFE)


@pytest.mark.parametrize(
    ("life", "message"),
    [
        (DEATHS, "measures.life_table"),
        (datasets.mortality("NER"), "column Lx"),
        (LIFE.loc[:30], "10 to 54 are needed"),
        (measures.life_table(DEATHS.loc[:50] * 10), "covers ages 0 to 49"),
        (DEATHS.to_frame("Lx"), "survival rises"),
    ],
)
def test_bad_life_tables(life, message):
    with pytest.raises(InputError, match=message):
        measures.nrr(RATES, life)


@pytest.mark.parametrize(
    ("deaths", "message"),
    [
        (datasets.mortality("NER"), "one year's Series"),
        (DEATHS * 1000, "divide"),
        (DEATHS.loc[15:], "from 0"),
        (-DEATHS, "at least 0"),
        (DEATHS.mask(DEATHS.index == 20), "finite"),
        (DEATHS * 0, "above 0"),
    ],
)
def test_bad_death_rates(deaths, message):
    with pytest.raises(InputError, match=message):
        measures.life_table(deaths)


def test_a_percentage_is_not_a_share():
    with pytest.raises(InputError, match="female_share"):
        measures.grr(RATES, female_share=48.86)


def test_against_rodriguez(agreement):
    """The Egyptian example in Germán Rodríguez's notes on demographic methods."""
    ages = range(15, 50, 5)
    lived = [4.66740, 4.63097, 4.58518, 4.53206, 4.46912, 4.39135, 4.28969]
    daughters = pd.Series([0.00567, 0.06627, 0.11204, 0.07889, 0.05075, 0.0159, 0.0061], ages)
    life = pd.DataFrame({"Lx": lived}, index=ages)
    net = measures.nrr(daughters, life, female_share=1)
    growth = measures.intrinsic_growth_rate(daughters, life, female_share=1)
    # Both are printed to six decimals.
    agreement("Rodríguez", "NRR, Egypt", abs(net - 1.527414), 5e-7)
    agreement("Rodríguez", "Lotka's r, Egypt", abs(growth - 0.014244), 5e-7)


def test_against_hmd(reference, agreement):
    gaps = []
    for year in (1841, 1918, 1950, 2010):
        theirs = fertlib.read_life_table(reference / "other/fltper_5x1.txt", year)
        ours = measures.life_table(theirs["mx"])
        gaps.append(abs(measures.nrr(RATES[2020], ours) / measures.nrr(RATES[2020], theirs) - 1))
    # HMD builds its groups from single years, and knows when in each group deaths fall.
    agreement("HMD", "NRR with a life table from death rates, relative gap", max(gaps), 0.005)


def test_death_rates_that_stop_young_give_an_nrr_but_no_life_expectancy():
    deaths = datasets.mortality("JPN")[2020]
    with pytest.warns(DataNote, match="stop at age 55"):
        short = measures.life_table(deaths.loc[:55])
    assert short["ex"].isna().all()
    full = measures.nrr(RATES[2020], measures.life_table(deaths))
    assert measures.nrr(RATES[2020], short) == pytest.approx(full)


def test_columns_on_different_radixes_are_refused():
    with pytest.raises(InputError, match="one radix"):
        measures.nrr(RATES[2020], LIFE.assign(lx=100_000 * LIFE["lx"]))
