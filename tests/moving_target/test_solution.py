import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from fertlib import InputError
from fertlib import moving_target as mt
from tests.baselines import moving_target as plain

# Negative rates have their own tests. These check the arithmetic, whatever its sign.
pytestmark = pytest.mark.filterwarnings("ignore:.*takes births back")

# Panels are polynomial to 1e-11 of the target, and the TFR multiplies that by a few.
EXACT = 1e-9


def after_a_step(elapsed, rate, span=20):
    """The TFR's response to a rise of one child, integrated by hand."""
    u = np.clip(elapsed, 0, span)
    return np.where(elapsed < 0, 0, rate * (span - u) * np.exp(-rate * u) - np.expm1(-rate * u))


@pytest.mark.parametrize(
    ("target", "breaks"),
    [
        (mt.step(2, 3, at=1.3), [1.3]),
        (mt.linear(3, 2, 0.7, 9.1), [0.7, 9.1]),
        (mt.transition(6, 3, 0.2, 14), [0.2, 14]),
        (mt.cycle(cycle_length=7), []),
        (mt.broken_line({0: 3, 4.4: 2, 8: 3}), [0, 4.4, 8]),
        (lambda t: 2 + math.sqrt(abs(t - 3.3)), [3.3]),
    ],
)
def test_any_path_matches_nested_quadrature(target, breaks):
    times = [-1, 2, 9.5, 21]
    expected = [plain.period_tfr(target, t, breaks=breaks) for t in times]
    assert_allclose(mt.period_tfr(target, times), expected, atol=2e-8)  # quad's own tolerance
    table = mt.surfaces(target, times, durations=[0, 2.5, 20]).additional
    for (x, t), value in table.stack().items():
        assert value == pytest.approx(plain.additional(target, t, x, breaks=breaks), abs=EXACT)


@given(st.floats(-9, 3), st.floats(1950, 1951), st.floats(0.5, 50))
def test_an_undeclared_jump_is_exact_at_any_rate(power, at, span):
    rate, times = 10**power, np.r_[1949, at, at + np.array([1e-3, 0.4, 7, 60])]
    found = mt.period_tfr(lambda t: 2 if t < at else 3, times, rate=rate, span=span)
    expected = -2 * np.expm1(-rate * span) + after_a_step(times - at, rate, span)
    assert_allclose(found, expected, rtol=1e-8)  # The jump is placed to 1e-12 years, times λ.


def test_a_jump_every_year_and_a_short_pulse_are_found():
    times = np.array([0.2, 7.7, 30])
    yearly = mt.period_tfr(lambda t: np.floor(np.clip(t + 0.37, 0, 25)), times)
    assert_allclose(yearly, sum(after_a_step(times - k + 0.37, 0.18) for k in range(1, 26)))
    pulse = mt.period_tfr(lambda t: 1.0 * (0.31 <= t < 0.42), times)
    expected = after_a_step(times - 0.31, 0.18) - after_a_step(times - 0.42, 0.18)
    assert_allclose(pulse, expected, atol=EXACT)


@pytest.mark.parametrize("rate", [1e-10, 0.18, 1e4])
@pytest.mark.parametrize("length", [0.02, 50, 1e9])
def test_extreme_rates_and_cycles_match_the_closed_form(rate, length):
    times = length * np.array([0.1, 0.45])
    found = mt.period_tfr(mt.cycle(cycle_length=length), times, rate=rate)
    assert_allclose(found, mt.cycle_tfr(times, cycle_length=length, rate=rate), rtol=1e-8)


def test_single_precision_is_accepted_and_noise_is_not():
    rough = mt.period_tfr(lambda t: np.float32(mt.cycle()(t)), [10, 20])
    assert_allclose(rough, mt.cycle_tfr([10, 20]), atol=1e-5)  # Seven digits in.
    random = np.random.default_rng(0).random
    with pytest.raises(InputError, match="erratically"):
        mt.period_tfr(lambda t: 2 + random(np.shape(t)), 0)


def test_results_are_labelled_in_the_order_given():
    tfr = mt.period_tfr(mt.cycle(), [10**6, 3, 3, -5])
    assert (tfr.index.tolist(), tfr.index.name, tfr.name) == ([10**6, 3, 3, -5], "time", "tfr")
    assert tfr.index.dtype.kind == "i"
    assert_allclose(tfr, mt.cycle_tfr(tfr.index), atol=EXACT)
    assert mt.surfaces(2.0, 0, span=2.5).rates.index.tolist() == [0, 1, 2, 2.5]


@pytest.mark.parametrize("irreversible", [False, True])
@pytest.mark.parametrize("rate", [0.18, lambda x: 0.1 + 0.01 * x])
def test_surfaces_cohorts_and_tfr_tell_one_story(irreversible, rate):
    options = {"rate": rate, "irreversible": irreversible}
    target, x = mt.cycle(), np.linspace(0, 20, 81)
    state = mt.surfaces(target, [30, 40], durations=x, **options)
    life = mt.cohort(target, 25, durations=x, **options)
    # Quarter-year trapezia on these curves are good to a part in a thousand or better.
    assert_allclose(
        np.trapezoid(state.rates, x, axis=0), mt.period_tfr(target, [30, 40], **options), rtol=1e-3
    )
    assert np.trapezoid(life["rates"], x) == pytest.approx(life["cumulated"][20], rel=1e-3)
    for name in ("additional", "rates", "cumulated", "no_longer_wanted"):
        assert life[name][15] == pytest.approx(getattr(state, name).loc[15, 40], abs=1e-4)
    assert_allclose(state.cumulated.loc[0], 0, atol=EXACT)


@pytest.mark.parametrize("rate", [1e-6, 0.18, 15])
def test_a_flat_schedule_is_the_fixed_rate(rate):
    target, times = mt.linear(2, 3, 0.3, 7), [1, 8, 22]
    for schedule in (lambda x: rate, pd.Series({0: rate})):
        assert_allclose(
            mt.period_tfr(target, times, rate=schedule),
            mt.period_tfr(target, times, rate=rate),
            rtol=EXACT,
        )


@pytest.mark.parametrize(
    "rate",
    [
        lambda x: 0.1 + 0.0075 * x,
        lambda x: np.select([x < 1.5, x < 6.25], [0, 0.4], 0.15),
    ],
)
def test_a_varying_rate_matches_stepped_cohorts(rate):
    coarse, fine = (plain.stepped(mt.cycle(), 12, rate, steps=n)[0] for n in (800, 1600))
    found = mt.period_tfr(mt.cycle(), 12, rate=rate)[12]
    assert found == pytest.approx(2 * fine - coarse, abs=1e-4)  # Euler's first-order error removed.


def test_a_rate_series_holds_each_value_until_the_next():
    life = mt.cohort(2.0, rate=pd.Series({5: 0.25, 0: 0.1}))
    assert life["additional"][8] == pytest.approx(2 * math.exp(-0.5 - 0.75))
    assert life["rates"][5] == pytest.approx(0.25 * life["additional"][5])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rate": -0.1}, "rate must be greater than 0"),
        ({"rate": "fast"}, "rate must be a number"),
        ({"rate": lambda x: 0.1 - 0.01 * x}, "at least 0"),
        ({"rate": pd.Series({15: 0.1, 25: 0.2})}, "no value at duration 0"),
        ({"span": 0}, "span must be greater than 0"),
        ({"times": []}, "non-empty"),
        ({"times": [1, np.nan]}, "finite"),
        ({"durations": [21]}, "within the span"),
        ({"irreversible": True, "remaining_births": 0}, "remaining_births"),
        ({"irreversible": True, "rate": 1e5}, "too many steps"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        mt.surfaces(**{"target": mt.cycle(), "times": [0], **options})
