import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from fertlib import InputError
from fertlib import moving_target as mt
from tests.baselines import moving_target as plain

# Negative rates have their own tests. These check the arithmetic, whatever its sign.
pytestmark = pytest.mark.filterwarnings("ignore:.*takes births back")


def test_a_falling_target_gives_eq_49():
    start = np.log(2.6) / 0.18  # When one child is still wanted, as in the paper's note 21.
    years = np.arange(15.0)
    target = mt.linear(2.6, 1.1, start, start + 15)
    life = mt.cohort(target, durations=start + years, irreversible=True)
    assert_allclose(life["additional"], mt.irreversible_additional(1, 0.1 * years, years))
    assert_allclose(life["rates"], 0.18 * np.exp(-(0.18 + 0.1 / 1.5) * years))


def test_a_sudden_fall_comes_off_in_full_until_some_women_have_finished():
    life = mt.cohort(mt.step(4, 2, at=2), durations=[2], irreversible=True).iloc[0]
    before = 4 * np.exp(-0.36)
    assert life["additional"] == pytest.approx(1.5 * np.exp(-(2 - (before - 1.5)) / 1.5))
    assert life["cumulated"] == pytest.approx(4 - before)


@pytest.mark.parametrize("target", [mt.constant(), mt.linear(), mt.step(at=0.37)])
def test_nothing_changes_unless_the_target_falls(target):
    times = [12, 0.37, 3, 3]
    found = mt.period_tfr(target, times, irreversible=True)
    assert_allclose(found, mt.period_tfr(target, times), rtol=1e-4)  # The documented accuracy.


def test_a_rise_undoes_a_fall():
    def dip(t):
        return 1.8 if 9 <= t < 9.25 else 2.6

    life = mt.cohort(dip, rate=1e-9, irreversible=True)
    assert life["additional"][10] == pytest.approx(2.6)
    life = mt.cohort(dip, durations=[9.1, 10], irreversible=True)
    assert life["no_longer_wanted"][9.1] > 0.5
    assert life["no_longer_wanted"][10] == 0
    assert life["additional"][10] == pytest.approx(2.6 * np.exp(-1.8), abs=0.02)  # Births forgone.


@pytest.mark.parametrize("rate", [lambda x: 0.18 + 0 * x, lambda x: 0.1 + 0.02 * x])
@pytest.mark.parametrize(
    ("target", "time"),
    [(mt.cycle(), 42), (mt.cycle(cycle_length=7), 3), (mt.transition(3, 0.3, 0, 10), 9)],
)
def test_period_tfr_matches_euler_steps(rate, target, time):
    coarse, fine = (plain.stepped(target, time, rate, alpha=1.5, steps=n)[0] for n in (1000, 2000))
    found = mt.period_tfr(target, time, rate=rate, irreversible=True)[time]
    # Extrapolation removes Euler's first-order error. Four digits are documented.
    assert found == pytest.approx(2 * fine - coarse, rel=5e-4)


@settings(max_examples=15)
@given(st.lists(st.floats(0, 8), min_size=2, max_size=5), st.floats(0.01, 1), st.floats(0.2, 4))
def test_births_are_never_undone(levels, rate, alpha):
    target = mt.broken_line(dict(zip(np.linspace(1, 18, len(levels)), levels, strict=True)))
    life = mt.cohort(target, rate=rate, irreversible=True, remaining_births=alpha)
    rounding = 1e-10
    assert (life["rates"] >= 0).all()
    assert (life["cumulated"].diff().dropna() >= -rounding).all()
    assert life["no_longer_wanted"].between(0, life["cumulated"] + rounding).all()
    assert life["cumulated"].max() <= max(levels) + rounding
    assert (life["cumulated"] >= mt.cohort(target, rate=rate)["cumulated"] - 1e-3).all()


def test_eq_49_is_refused_where_it_does_not_hold():
    with pytest.raises(InputError, match=r"initial must be at most 1\.5"):
        mt.irreversible_additional(2, 0.1, 1)
    with pytest.raises(InputError, match="fall must be at least 0"):
        mt.irreversible_additional(1, -0.1, 1)
