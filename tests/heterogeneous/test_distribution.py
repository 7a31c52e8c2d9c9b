"""Distributions of targets, the schedules that they give, and the way back."""

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from fertlib import DataNote, InputError, measures
from fertlib import heterogeneous as het

SHARES = [0.1, 0.2, 0.4, 0.2, 0.1]
counts = st.lists(st.integers(0, 20), min_size=2, max_size=7).filter(sum)


@pytest.mark.parametrize(
    "form", [SHARES, np.array(SHARES), pd.Series(SHARES)[::-1], dict(enumerate(SHARES))]
)
def test_every_form_of_a_discrete_distribution(form):
    assert het.mean_target(form) == pytest.approx(2)
    wanting = het.share_wanting(form, [0, 1, 1.5, 2, 4, 5])
    assert wanting.tolist() == pytest.approx([1, 0.9, 0.7, 0.7, 0.1, 0])


def test_scipy_distributions():
    assert het.mean_target(scipy.stats.poisson(2.5)) == pytest.approx(2.5)
    assert het.share_wanting(scipy.stats.poisson(2.5), 1)[1] == pytest.approx(1 - np.exp(-2.5))
    assert het.mean_target(scipy.stats.gamma(4, scale=0.5)) == pytest.approx(2)
    assert het.share_wanting(scipy.stats.uniform(1, 2), 2.5)[2.5] == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        ([10, 20, 70], "sum to 1, not 100"),
        ([1.2, -0.2], "at least 0"),
        ([0.5, np.nan], "finite"),
        ([], "must list"),
        (2.0, "must list"),
        ("two", "numeric"),
        ({"0": 0.5, "5+": 0.5}, "desired size"),
        ({-1: 0.5, 2: 0.5}, "desired size"),
        (scipy.stats.norm(2, 1), "truncnorm"),
        (scipy.stats.gamma, "frozen"),
    ],
)
def test_bad_distributions(shares, message):
    with pytest.raises(InputError, match=message):
        het.mean_target(shares)


def test_schedule_steps_down_as_each_class_stops():
    cohort = het.duration_schedule(SHARES, [0, 5, 10, 14])
    assert cohort["nonterminators"].tolist() == pytest.approx([0.9, 0.7, 0.1, 0])
    assert cohort["fertility"].tolist() == pytest.approx([0.27, 0.21, 0.03, 0])
    assert cohort["children"].tolist() == pytest.approx([0, 1.25, 1.9, 2])
    assert cohort["still_wanted"].tolist() == pytest.approx([2, 0.75, 0.1, 0])


def test_exponential_targets_give_the_1980_schedule():
    x = np.arange(21)
    cohort = het.duration_schedule(scipy.stats.expon(scale=1.5), x)
    # The mean is integrated by the trapezoid rule, on steps of 0.002 children.
    np.testing.assert_allclose(cohort["still_wanted"], 1.5 * np.exp(-0.2 * x), rtol=1e-6)
    np.testing.assert_allclose(cohort["fertility"], 0.2 * cohort["still_wanted"], rtol=1e-6)


def test_age_schedule_adds_the_two_means():
    initiation = pd.Series([0.2, 0.4, 0.3], index=[20, 21, 22])
    rates = het.age_schedule(initiation, SHARES)
    assert measures.tfr(rates) == pytest.approx(0.9 * 2)
    start = np.average([20.5, 21.5, 22.5], weights=initiation)
    duration = np.dot(SHARES, np.arange(5) ** 2) / (2 * 0.3 * 2)
    # Grouping into single years moves the mean by far less than a week.
    assert measures.mean_age(rates) == pytest.approx(start + duration, abs=0.005)


def test_age_schedule_ends_with_the_span():
    rates = het.age_schedule(pd.Series({20: 1.0}), {9: 1.0}, span=2.5)
    assert rates.tolist() == pytest.approx([0.15, 0.3, 0.2625, 0.0375])


@pytest.mark.parametrize(
    ("initiation", "message"),
    [([0.5], "Series"), (pd.Series({20: 0.5, 25: 0.5}), "single"), (pd.Series({20: 50}), "sum")],
)
def test_bad_initiation(initiation, message):
    with pytest.raises(InputError, match=message):
        het.age_schedule(initiation, SHARES)


@given(counts, st.integers(2, 6))
def test_round_trip_is_exact_when_births_fall_on_whole_years(women, interval):
    shares, m = np.array(women) / sum(women), 1 / interval
    fertility = het.duration_schedule(shares, range(6 * interval), birth_rate=m)["fertility"]
    found = het.implied_shares(fertility, birth_rate=m)
    np.testing.assert_allclose(found.shares, np.pad(shares, (0, 7 - len(shares))), atol=1e-9)
    assert found.negative == 0


def test_round_trip_through_the_simulation_blurs_but_keeps_the_mean():
    found = het.implied_shares(het.simulate(2, 0, shares=SHARES).rates[0])
    assert het.mean_target(found.shares) == pytest.approx(2)
    # A year that straddles a step misplaces at most m/4 of it, and a share feels two such steps.
    np.testing.assert_allclose(found.shares, [*SHARES, 0, 0], atol=2 * 0.4 * 0.3 / 4)


def test_the_last_size_is_open_ended():
    fertility = het.duration_schedule(SHARES, range(9), birth_rate=0.25)["fertility"]
    found = het.implied_shares(fertility, birth_rate=0.25)
    assert found.shares.tolist() == pytest.approx([0.1, 0.2, 0.7])


def test_round_trip_of_a_density():
    targets = scipy.stats.gamma(4, scale=0.5)
    fertility = het.duration_schedule(targets, np.arange(0, 60, 0.05))["fertility"]
    density = het.implied_density(fertility)
    # Central differences over 0.015 children are good to 0.015² / 24 times f″.
    np.testing.assert_allclose(density, targets.pdf(density.index), atol=1e-4)
    assert density.sum() * 0.015 == pytest.approx(1)


def test_negative_shares_are_kept_and_announced():
    fertility = pd.Series([0.2, 0.1, 0.15, 0.05], index=[0, 4, 8, 12])
    with pytest.warns(DataNote, match=r"negative shares \(-0.2 in all\)"):
        found = het.implied_shares(fertility, birth_rate=0.25)
    assert found.raw.tolist() == pytest.approx([0.2, 0.4, -0.2, 0.4, 0.2])
    assert found.shares.tolist() == pytest.approx([0.2, 0.3, 0, 0.3, 0.2])
    assert found.negative == pytest.approx(0.2)
    with pytest.warns(DataNote, match="rises after duration 4"):
        assert het.implied_density(fertility).min() < 0


@given(st.lists(st.floats(-0.2, 0.8), min_size=4, max_size=30))
def test_any_noise_still_gives_a_distribution(rates):
    found = het.implied_shares(pd.Series(rates), warn=False)
    assert found.shares.min() >= 0
    assert [found.shares.sum(), found.raw.sum()] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("fertility", "message"),
    [
        ([0.3, 0.2], "Series"),
        (pd.Series([0.3, 0.2], [15, 20]), "not by age"),
        (pd.Series([0.3, np.nan, 0.1], [0, 5, 10]), "duration 5 is missing"),
        (pd.Series([0.3, 0.2], [5, 0]), "increasing"),
        (pd.Series([300, 200], [0, 5]), "per-1,000"),
        (pd.Series([0.3, 0.2]), "longer schedule"),
    ],
)
def test_bad_schedules(fertility, message):
    with pytest.raises(InputError, match=message):
        het.implied_shares(fertility)


@given(st.lists(st.floats(-0.5, 1.5), min_size=2, max_size=25))
def test_the_nearest_shares_are_scipys_isotonic_fit(at_least):
    # At one birth a year, each year's rate is F itself.
    found = het.implied_shares(pd.Series(at_least), birth_rate=1, warn=False).shares
    fit = scipy.optimize.isotonic_regression(at_least, increasing=False).x.clip(0, 1)
    assert found.to_numpy() == pytest.approx(-np.diff(fit, prepend=1, append=0), abs=1e-8)
