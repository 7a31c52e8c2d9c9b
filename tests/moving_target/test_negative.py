import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertlib import DataNote
from fertlib import moving_target as mt


def notes_of(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return [str(warning.message) for warning in caught]


def test_a_negative_tfr_is_given_with_its_cause():
    with pytest.warns(DataNote, match="TFR is negative, down to −2.05.*irreversible=True"):
        assert mt.period_tfr(mt.transition(6, 2, 0, 10), 9)[9] < 0
    assert mt.period_tfr(mt.transition(6, 2, 0, 10), 9, irreversible=True)[9] > 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: mt.period_tfr(mt.transition(), range(100, 140)),
        lambda: mt.surfaces(mt.cycle(), range(50)),
        lambda: mt.cohort(mt.linear(2.6, 1.6, 5, 15)),
        lambda: mt.linear_tfr([2, 1], -0.1),
        lambda: mt.linear_tfr(2, -0.3, approximate=True),
        lambda: mt.linear_additional(2, -0.1, 15),
        lambda: mt.cycle_tfr(range(50), amplitude=1.5),
        lambda: mt.cycle_additional(range(50), 20),
    ],
)
def test_every_route_to_negative_births_says_so(call):
    (note,) = notes_of(call)
    assert "takes births back" in note


@pytest.mark.parametrize(
    "target", [mt.constant(), mt.cycle(), mt.linear(2, 3, 0, 10), mt.linear(3, 2, 0, 50)]
)
def test_ordinary_targets_give_no_note(target):
    assert notes_of(lambda: mt.period_tfr(target, range(60))) == []


@given(
    fall=st.floats(0, 2.5),
    years=st.floats(5, 40),
    rate=st.floats(0.05, 0.6) | st.just(pd.Series({0: 0.1, 5: 0.25, 12: 0.15})),
)
def test_the_note_follows_the_exact_rates(fall, years, rate):
    target = mt.transition(4, 4 - fall, 0, years)
    with warnings.catch_warnings(action="ignore", category=DataNote):
        durations = (np.arange(200) + 0.5) / 10
        rates = mt.surfaces(target, years / 2, rate=rate, durations=durations).rates.to_numpy()
    cancelled = -rates.clip(max=0).sum() / rates.clip(min=0).sum()
    noted = bool(notes_of(lambda: mt.period_tfr(target, years / 2, rate=rate)))
    # The note's own rates are rough, so either answer will do right at its limit of a tenth.
    assert noted == (cancelled > 0.1) or abs(cancelled - 0.1) < 0.01
