import numpy as np
import pandas as pd
import pytest

import fertlib
from fertlib import DataNote, InputError, datasets, lexis, measures

WOMEN = pd.Series(1000.0, index=range(0, 80, 5))
BIRTHS = pd.Series([20, 100, 120, 80, 25, 5, 0], index=range(15, 50, 5))


def test_crude_and_general_rates_from_totals_or_by_age():
    assert measures.crude_birth_rate(350, 32_000) == 350 / 32_000
    assert measures.crude_birth_rate(BIRTHS, 2 * WOMEN) == 350 / 32_000
    assert measures.general_fertility_rate(350, 7000) == 0.05
    assert measures.general_fertility_rate(BIRTHS, WOMEN) == 0.05
    assert measures.general_fertility_rate(BIRTHS, pd.Series(200, index=range(80))) == 0.05


def test_a_crude_rate_without_the_children_is_noted():
    with pytest.warns(DataNote, match="starts at age 15"):
        measures.crude_birth_rate(BIRTHS, WOMEN.loc[15:45])


def test_series_by_year_are_matched_and_not_added():
    births = pd.Series({2000: 70, 2001: 140, 2002: 210})
    women = pd.DataFrame({2000: WOMEN, 2001: WOMEN})
    np.testing.assert_allclose(measures.general_fertility_rate(births, women), [0.01, 0.02, np.nan])
    assert measures.crude_birth_rate(births, 7000).to_dict() == {2000: 0.01, 2001: 0.02, 2002: 0.03}


def test_a_missing_count_is_not_zero():
    assert np.isnan(measures.crude_birth_rate(BIRTHS.mask(BIRTHS == 5), WOMEN))
    assert np.isnan(measures.general_fertility_rate(350, WOMEN.mask(WOMEN.index == 20)))
    assert measures.general_fertility_rate(350, WOMEN.mask(WOMEN.index == 60)) == 0.05


def test_rates_use_the_exposure_of_their_own_ages():
    rates = measures.age_specific_rates(BIRTHS, pd.Series(200, index=range(80)))
    np.testing.assert_allclose(rates, BIRTHS / 1000)
    rates = measures.age_specific_rates(BIRTHS, WOMEN.mask(WOMEN.index == 45, 0))
    assert rates.isna().tolist() == [False] * 6 + [True]


def test_expected_births_invert_the_rates():
    rates, women = datasets.fertility("NER"), datasets.population("NER", "female")
    births = measures.expected_births(rates, women)
    assert births.columns.tolist() == women.columns.tolist()
    pd.testing.assert_frame_equal(measures.age_specific_rates(births, women), rates[women.columns])
    # Splitting the groups adds only the covariance of rates and women within each.
    single = measures.expected_births(lexis.graduate(rates), women)
    np.testing.assert_allclose(single.sum(), births.sum(), rtol=0.02)


def test_a_series_goes_with_every_year():
    rates, women = datasets.fertility("USA"), datasets.population("USA", "female")
    standard = measures.expected_births(rates, WOMEN).sum()
    np.testing.assert_allclose(standard, 200 * measures.tfr(rates))
    fixed = measures.expected_births(rates[1950], women)
    np.testing.assert_allclose(fixed[2020], measures.expected_births(rates[1950], women[2020]))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (measures.crude_birth_rate, (10, 0), "greater than 0"),
        (measures.crude_birth_rate, (-1, 10), "at least 0"),
        (measures.crude_birth_rate, (1000, 10), "births first"),
        (measures.crude_birth_rate, ("ten", 100), "must be a number"),
        (measures.crude_birth_rate, (pd.Series({1990: 1}), pd.Series({2000: 9})), "no year"),
        (measures.general_fertility_rate, (10, WOMEN.loc[20:]), "15 to 49 are needed"),
        (measures.age_specific_rates, (WOMEN.loc[15:45], BIRTHS), "births first"),
        (measures.age_specific_rates, (BIRTHS, WOMEN.to_frame(2000)), "both be tables"),
        (measures.age_specific_rates, (BIRTHS, WOMEN[::2]), "whole age groups"),
        (measures.age_specific_rates, ([1, 2], [3, 4]), "indexed by age"),
        (measures.expected_births, (BIRTHS.to_frame(1990) / 1e3, WOMEN.to_frame(2000)), "no year"),
    ],
)
def test_bad_input(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)


def test_rates_against_hfd(reference, agreement):
    def read(name):
        rows = pd.read_csv(
            reference / "hfd-2014" / name, sep=r"\s+", skiprows=2, dtype={"Age": str}
        )
        rows = rows[rows["Code"] == "NLD"].assign(Age=lambda r: r["Age"].str[:2].astype(int))
        return rows.pivot(index="Age", columns="Year", values=rows.columns[-1])

    ours = measures.age_specific_rates(read("birthsRR.txt"), read("exposRR.txt"))
    theirs = fertlib.read_rates(reference / "hfd-2014/asfrRR.txt", "NLD")
    gap = np.abs(ours - theirs).to_numpy().max()
    # Half of HFD's fifth decimal, and a little for the rounding of its counts.
    agreement("HFD", "Rates from births and exposure, Netherlands, largest gap", gap, 5.2e-6)
