"""A result that breaks the model's assumptions has a note. Any other note fails a test."""

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from fertlib import DataNote, moving_target
from fertlib import heterogeneous as het
from tests.baselines import heterogeneous as baseline

SHARES = [0.1, 0.24, 0.36, 0.2, 0.08, 0.02]


def grouped(width, years=20):
    """The cohort's true birth rates, in groups of duration."""
    children = het.duration_schedule(SHARES, np.arange(0, years + 1e-6, width))["children"]
    return pd.Series(np.diff(children) / width, children.index[:-1])


def test_a_negative_tfr_from_the_formula_has_a_note_that_points_at_the_caller():
    with pytest.warns(DataNote, match="cannot be reached") as notes:
        formula = het.period_tfr(moving_target.linear(3, 3.4), 5, birth_rate=0.03, span=10)
    assert formula.tfr[5] < 0
    assert notes[0].filename == __file__


def test_a_far_tail_of_targets_is_not_out_of_reach():
    few, many = scipy.stats.poisson(1), scipy.stats.poisson(3)
    assert het.period_tfr(1, 0, shares=few).tfr[0] == pytest.approx(het.steady_tfr(few), abs=0.001)
    with pytest.warns(DataNote, match="cannot be reached"):
        assert het.period_tfr(3, 0, shares=many).tfr[0] > het.steady_tfr(many) + 0.05


@given(st.floats(2, 9), st.floats(0.1, 0.6), st.floats(5, 30))
def test_fixed_targets_are_flagged_just_when_women_fall_short(mean, m, span):
    formula = het.period_tfr(mean, 0, shares=SHARES, birth_rate=m, span=span, warn=False)
    short = sum(share * max(k + mean - 1.98 - m * span, 0) for k, share in enumerate(SHARES))
    assert formula.holds[0] == (short <= 0.001) or short == pytest.approx(0.001)


def test_results_that_allow_for_the_span_need_no_note():
    shares, failure = {2: 0.5, 12: 0.5}, 0.03
    births = [
        baseline.woman(lambda t, k=k: k, 0, 20, lambda t: 0.3, lambda t: failure)[0] for k in shares
    ]
    simulated = het.simulate(7, 0, shares=shares, number_failure=failure).tfr[0]
    steady = het.steady_tfr(shares, number_failure=failure)
    # The plain loop's step of 0.01 years.
    assert [simulated, steady] == pytest.approx([np.mean(births)] * 2, abs=0.01 * failure)


def test_births_after_fifty():
    usual = pd.Series(0.05, index=range(18, 36))
    assert het.age_schedule(usual, SHARES).loc[50:].any()  # A few such births get no note.
    # Begun evenly within age 39, 20 years of births leave 9.5 years after the 50th birthday.
    with pytest.warns(DataNote, match="4[78]% of these births come at age 50 or over"):
        het.age_schedule(pd.Series({39: 1.0}), {6: 1.0})
    assert not het.age_schedule(usual, [1.0]).any()


@pytest.mark.parametrize(("rates", "shown"), [([0.6, 0.3, 0], "0.6"), ([0.3, 0.1, -0.1], "-0.1")])
def test_a_density_of_more_than_all_women(rates, shown):
    with pytest.warns(DataNote, match=f"is {shown}, but the model's rates lie between 0 and"):
        density = het.implied_density(pd.Series(rates))
    assert density.sum() * 0.3 > 1.3
    assert het.implied_density(pd.Series([0.3, 0.1, 0])).sum() * 0.3 == pytest.approx(1)


def test_groups_too_wide_to_tell_sizes_apart():
    with pytest.warns(DataNote, match="5 years wide holds more than one birth"):
        assert het.implied_shares(grouped(5)).shares.idxmax() == 3  # The true mode is 2.
    assert het.implied_shares(grouped(5), warn=False).negative == 0
    assert het.implied_shares(grouped(10 / 3)).shares[:6].tolist() == pytest.approx(SHARES)
    ended = pd.concat([grouped(1), pd.Series({20: 0, 30: 0})])
    assert het.mean_target(het.implied_shares(ended).shares) == pytest.approx(1.98)


def test_single_years_blur_the_shares_by_a_known_amount():
    # Women who want k stop a fraction θ into a year, which moves m f(k) θ(1 − θ) births out of
    # F(k) and into F(k + 1).
    theta = np.arange(6) / 0.3 % 1
    moved = 0.3 * np.array(SHARES) * theta * (1 - theta)
    at_least = np.append(np.cumsum(SHARES[::-1])[::-1] - moved, 0) + np.append(0, moved)
    found = het.implied_shares(grouped(1)).shares
    np.testing.assert_allclose(found, -np.diff(at_least, append=0), atol=1e-12)
    assert het.implied_shares(grouped(1 / 3)).shares[:6].tolist() == pytest.approx(SHARES)


def test_a_planned_rate_that_the_accounting_does_not_allow():
    with pytest.warns(DataNote, match="one birth a year"):
        assert het.planned_rate(0.3, 0.1) == pytest.approx(3)
    with pytest.warns(DataNote, match="no higher a birth rate"):
        assert het.planned_rate(0.06, 0.5, number_failure=0.1) == pytest.approx(0.02)
    assert het.planned_rate(0.5, 0.5) == 1
    assert het.planned_rate(0, 0.5) == 0
