import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from fertlib import InputError, ledger
from fertlib import moving_target as mt
from fertlib.moving_target._lines import _gamma
from tests.baselines import moving_target as plain

# Negative rates have their own tests. These check the arithmetic, whatever its sign.
pytestmark = pytest.mark.filterwarnings("ignore:.*takes births back")

EXACT = 1e-9  # The accuracy of the general solution.
rates, spans, lengths = st.floats(0.01, 2), st.floats(1, 50), st.floats(2, 500)


def wave(values):
    """The mean, amplitude and peak time (as a share of the cycle) of one sampled cycle."""
    mean, first = np.fft.rfft(values)[:2] / len(values)
    return mean.real, 2 * abs(first), -np.angle(first) / (2 * np.pi) % 1


@given(st.floats(-10, 1), spans, st.floats(-0.1, 0.1))
def test_linear_forms_match_the_general_solution(power, span, slope):
    options = {"rate": 10**power, "span": span}
    tfr = mt.period_tfr(lambda t: 6 + slope * t, 0, **options)[0]
    assert mt.linear_tfr(6, slope, **options) == pytest.approx(tfr, rel=EXACT, abs=0)
    wanted = mt.surfaces(lambda t: 6 + slope * t, 0, **options).additional[0]
    assert_allclose(
        mt.linear_additional(6, slope, wanted.index, rate=10**power), wanted, atol=EXACT
    )


def test_eq_20_is_eq_19_once_everyone_reaches_the_target():
    assert mt.linear_tfr(3, 0.1, approximate=True) == pytest.approx(3.889, abs=5e-4)
    exact = mt.period_tfr(lambda t: 5 + 0.1 * t, 0, rate=2)[0]
    assert mt.linear_tfr(5, 0.1, rate=2, approximate=True) == pytest.approx(exact)


@given(rates, spans, lengths)
def test_cyclical_forms_match_the_general_solution(rate, span, length):
    target, times = mt.cycle(cycle_length=length), length * np.arange(4) / 4
    options = {"rate": rate, "cycle_length": length}
    tfr = mt.period_tfr(target, times, rate=rate, span=span)
    assert_allclose(mt.cycle_tfr(times, span=span, **options), tfr, atol=10 * EXACT)
    _, size, peak = wave(tfr)
    assert mt.amplification(span=span, **options) == pytest.approx(size / 0.5)
    assert mt.peak_lead(span=span, **options) == pytest.approx((0.5 - peak) * length, abs=1e-6)
    _, _, peak = wave(target(times) - tfr / (rate * span))
    assert mt.cumulated_lag(span=span, **options) == pytest.approx((peak - 0.5) * length, abs=1e-6)
    wanted = mt.surfaces(target, times, rate=rate, span=span, durations=span).additional
    assert_allclose(mt.cycle_additional(times, span, **options), wanted.iloc[0], atol=EXACT)


@pytest.mark.parametrize("duration", [0.5, 8, 20])
def test_duration_response_matches_the_surfaces(duration):
    state = mt.surfaces(mt.cycle(), 12.5 * np.arange(4), durations=duration)
    response = mt.duration_response(0.18, 50, duration)
    mean, size, peak = wave(state.rates.iloc[0])
    assert response.swing == pytest.approx(size / mean / (0.5 / 2.6))
    assert response.lead == pytest.approx(25 - 50 * peak)
    assert response.lag == pytest.approx(50 * wave(state.cumulated.iloc[0])[2] - 25)


def test_newly_weds_follow_the_target():
    response = mt.duration_response(0.18, 50, 0)
    assert_allclose([response.swing, response.lead, response.lag], [1, 0, 0], atol=1e-12)


def test_the_papers_approximations_for_the_oldest_women():
    y, length, times = 0.18 * 8, 16 * np.pi, np.arange(50)
    response = mt.duration_response(0.18, length, 20, approximate=True)
    assert response.lead == pytest.approx(8 * np.arctan(y))
    assert response.lag == pytest.approx(8 * np.arctan(1 / y))
    assert response.swing == pytest.approx(np.exp(3.6) / np.hypot(y, 1))
    eq_32 = 0.5 / (y**2 + 1) * (y * np.sin(times / 8) - np.cos(times / 8)) + 2.6 * np.exp(-3.6)
    assert_allclose(mt.cycle_additional(times, 20, cycle_length=length, approximate=True), eq_32)


def test_lead_matches_nested_quadrature():
    for rate, length in [(0.05, 50), (0.2, 10), (1, 100)]:
        assert mt.peak_lead(rate, length) == pytest.approx(plain.lead(rate, length), abs=1e-6)


def test_limits_of_the_lead():
    w = 50 / (2 * np.pi)
    assert mt.peak_lead(1e12, 50) == pytest.approx(w * np.arctan(20 / w))
    # To first order in λ, H = λβ − λ²∫(β − s)exp(−is/w)ds.
    slow = 1e-12 * w**2 * (1 - np.sin(20 / w) * w / 20)
    assert mt.peak_lead(1e-12, 50) == pytest.approx(slow, rel=1e-8, abs=0)
    # A very long cycle is locally a straight line, and a very short one has lead λw².
    steady, rising = mt.linear_tfr(1, [0, 1])
    assert mt.peak_lead(0.18, 1e14) == pytest.approx(rising / steady - 1)
    assert mt.peak_lead(0.18, 2e-9 * np.pi) == pytest.approx(0.18e-18, rel=1e-6, abs=0)


def test_the_slip_in_eq_30_gives_all_of_table_5():
    table = ledger.printed("lee1980_table5")
    grid = table.index.to_numpy()[:, None], table.columns.astype(float)
    assert table.size == 56
    assert_allclose(mt.peak_lead(*grid, as_printed=True), table, atol=0.005)  # Printed rounding.
    assert_allclose(mt.peak_lead([0.05, 0.1, 0.2], 50), [2.06, 3.52, 5.32], atol=0.005)


def test_eq_25_as_printed_is_wrong():
    times = np.linspace(0, 51, 500)
    right, wrong = (
        mt.cycle_tfr(times, cycle_length=16 * np.pi, as_printed=slip) for slip in (False, True)
    )
    assert abs(right - wrong).max() == pytest.approx(0.69, abs=0.005)


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match=r"rate \(2,\), cycle_length \(3,\)"):
        mt.peak_lead([0.1, 0.2], [10, 20, 30])
    with pytest.raises(InputError, match="cycle_length must be greater than 0"):
        mt.peak_lead(0.1, [10, 0])
    with pytest.raises(InputError, match="span must be greater than 0"):
        mt.amplification(0.1, 10, span=0)
    with pytest.raises(InputError, match="duration must be at least 0"):
        mt.duration_response(0.1, 10, -1)


@pytest.mark.parametrize("order", [2, 3])
def test_the_incomplete_gamma_function_matches_scipys(order):
    x = np.r_[np.geomspace(1e-12, 1e12, 200), 1, 1e300]
    assert_allclose(_gamma(order, x), scipy.special.gammainc(order, x), rtol=1e-13)
