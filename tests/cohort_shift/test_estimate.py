import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertlib import DataNote, InputError, cohort_shift, datasets, measures
from tests.baselines import cohort_shift as baseline

YEARS = range(1940, 2021)
both = pytest.mark.parametrize("normalize", ["peak", "iterate"])
# What Goldstein's R program gives for 1950, 1951 and 2021 from our graduated UN rates.
PROGRAM = {
    "NER": [7.67427945, 7.68145923, 6.92416798],
    "TWN": [4.83500071, 4.86819786, 1.32566577],
    "PRK": [4.52578474, 2.27570406, 1.78859728],
}


def bell(age):
    return np.exp(-(((age - 28) / 5) ** 2) / 2)


def quantum(year):
    return 2 + 0.2 * np.sin(year / 4)


@pytest.fixture(scope="module")
def usa():
    return datasets.load("USA").measured.single_years


@both
@given(total=st.floats(-3, 3), middle=st.integers(1945, 1960))
def test_a_known_quantum_is_recovered(normalize, total, middle):
    def shift(cohort):
        return total / (1 + np.exp((middle - cohort) / 5))

    rates = cohort_shift.surface(bell, shift, quantum, YEARS)
    found = cohort_shift.adjusted_tfr(rates, normalize=normalize)
    # The TFR itself is out by up to 0.27. Whole ages miss the true peak by up to half a per cent.
    assert found.to_numpy() == pytest.approx(quantum(np.array(YEARS)), abs=0.01)
    pace = cohort_shift.pace(rates, normalize=normalize)
    assert pace[middle] == pytest.approx(total / 20, abs=0.003)


@both
def test_a_steady_pace_is_found_in_old_cohorts_and_understated_in_young_ones(normalize):
    rates = cohort_shift.surface(bell, lambda c: 0.1 * (c - 1950), quantum, YEARS)
    pace = cohort_shift.pace(rates, normalize=normalize)
    # These cohorts are seen to age 50. Errors at the ends leak in through the normalisation.
    assert pace.loc[1935:1970].to_numpy() == pytest.approx(0.1, abs=0.01)
    # Whole ages stand in for the ends of an integral, which matters before births have peaked.
    young = pace.loc[1988:1998]
    assert young.between(0, 0.1).all()
    assert young.is_monotonic_decreasing


@both
def test_it_matches_a_plain_loop(usa, normalize):
    found = cohort_shift.adjusted_tfr(usa, normalize=normalize)
    assert found.to_numpy() == pytest.approx(baseline.adjusted_tfr(usa, normalize).to_numpy())


@both
def test_without_shifts_it_is_the_tfr(normalize):
    rates = cohort_shift.surface(bell, 0, 2, YEARS)
    found = cohort_shift.adjusted_tfr(rates, normalize=normalize)
    assert found.to_numpy() == pytest.approx(measures.tfr(rates).to_numpy())


@both
def test_cohorts_are_followed_across_a_gap_and_a_missing_rate(normalize):
    rates = cohort_shift.surface(bell, lambda c: 2 * np.tanh((c - 1950) / 12), quantum, YEARS)
    rates = rates.drop(columns=range(1975, 1980))
    rates.loc[30, 1990] = np.nan
    found = cohort_shift.adjusted_tfr(rates, normalize=normalize)
    assert list(found.index[found.isna()]) == [1990]
    # The TFR is out by 0.28. Each edge of a gap loses a little of the pace.
    assert (found - quantum(found.index.to_numpy())).abs().max() < 0.05


@both
@pytest.mark.parametrize("years", [[2000], range(2000, 2014), range(1950, 2020, 5)])
def test_too_few_years_in_a_row_give_a_note_and_no_value(usa, normalize, years):
    with pytest.warns(DataNote, match="15 years in a row"):
        found = cohort_shift.adjusted_tfr(usa[list(years)], normalize=normalize)
    assert list(found.index) == list(years)
    assert found.isna().all()


def test_fifteen_years_are_enough(usa):
    assert cohort_shift.adjusted_tfr(usa.loc[:, 2000:2014]).notna().all()


def test_noise_gives_a_note_and_no_huge_value(usa):
    noise = np.random.default_rng(1).random(usa.shape) < 0.03
    noise[20, ~noise.any(axis=0)] = True
    with pytest.warns(DataNote) as notes:
        found = cohort_shift.adjusted_tfr(0.1 * noise + 0 * usa)
    assert "too irregular" in str(notes[0].message)
    assert not (found > 0.2 * noise.sum(axis=0)).any()


def test_age_groups_are_graduated_with_a_note(usa):
    with pytest.warns(DataNote, match="graduated"):
        found = cohort_shift.adjusted_tfr(datasets.fertility("USA").loc[:, :2019])
    pd.testing.assert_series_equal(found, cohort_shift.adjusted_tfr(usa))


def test_bad_input_is_refused(usa):
    with pytest.raises(InputError, match="'peak' or 'iterate', not 'max'"):
        cohort_shift.adjusted_tfr(usa, normalize="max")
    with pytest.raises(InputError, match="not a dict"):
        cohort_shift.adjusted_tfr({"1": usa})


@pytest.mark.parametrize("code", ["USA", "NLD", "SWE"])
def test_iterating_matches_goldsteins_program(reference, agreement, code):
    expected = pd.read_csv(reference / "expected/tfr-dagger.csv", index_col=["code", "year"])
    rates = datasets.load(code, reference / "hfd-2014").rates
    found = cohort_shift.adjusted_tfr(rates, normalize="iterate")
    gap = (found - expected["tfr_dagger"][code]).abs().max(skipna=False)
    agreement("Goldstein's R program", f"TFR† iterated, {code}, largest gap", gap, 1e-5)


@pytest.mark.parametrize(("code", "expected"), PROGRAM.items())
def test_iterating_matches_the_program_where_the_oldest_cohorts_have_many_births(code, expected):
    with pytest.warns(DataNote, match="is doubtful"):
        found = cohort_shift.adjusted_tfr(datasets.load(code).single_years, normalize="iterate")
    assert found[[1950, 1951, 2021]].tolist() == pytest.approx(expected, abs=1e-8)


def test_the_peak_form_matches_an_independent_calculation(reference):
    found = cohort_shift.adjusted_tfr(datasets.load("USA", reference / "hfd-2014").rates)
    expected = {1970: 2.582, 1976: 1.831, 1990: 2.147, 2000: 2.131, 2008: 2.168}
    assert found[list(expected)].to_dict() == pytest.approx(expected, abs=0.0005)  # Rounding.
