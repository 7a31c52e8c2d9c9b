import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertlib import ledger
from fertlib import moving_target as mt
from fertlib.errors import DataNote
from tests.baselines import moving_target as plain

pytestmark = pytest.mark.filterwarnings("ignore:Proposition 9's dip")


def marked_down(**parameters):
    verdicts = mt.propositions(**parameters)["verdict"]
    return verdicts[verdicts != "holds"].to_dict()


@pytest.mark.parametrize("rate", [0.1, 0.18, 0.25])
def test_all_nine_hold_at_the_rates_that_lee_calls_plausible(rate):
    assert marked_down(rate=rate) == {}


def test_no_lead_that_lee_prints_is_held_against_him():
    table = ledger.printed("lee1980_table5").stack()
    longer = table[table > 5.5]
    assert len(longer) == 16
    for rate, length in longer.index:
        assert marked_down(rate=rate, cycle_length=float(length)) == {}, (rate, length)


def test_the_shortfall_that_lee_prints_for_figure_7_is_no_failure():
    assert marked_down(rate=0.1, mean=6) == {1: "holds in part"}


def test_slow_adjustment_overturns_the_claims_about_size():
    in_part = dict.fromkeys([1, 2, 9], "holds in part")
    assert marked_down(rate=0.01) == in_part | {3: "fails"}


@settings(max_examples=25)
@given(st.floats(0.01, 2), st.floats(1, 50), st.floats(2, 500))
def test_the_order_of_the_turning_points_needs_no_particular_parameters(rate, span, length):
    assert marked_down(rate=rate, span=span, cycle_length=length).keys() <= {1, 2, 3, 9}


def test_values_agree_with_quadrature():
    values = mt.propositions()["value"]
    assert values[1] == pytest.approx(plain.period_tfr(lambda t: 2.6 + t / 10, 0) - 2.6)
    assert values[4] == pytest.approx(plain.lead(0.18, 50))
    lowest = plain.period_tfr(mt.transition(), 116, breaks=[100])
    # The trough is flat, and within a quarter of a year of year 116.
    assert values[9] == pytest.approx(3 * (1 - np.exp(-3.6)) - lowest, abs=0.002)


def test_a_dip_that_counts_negative_rates_has_a_note():
    with pytest.warns(DataNote, match="dip of 1.59 counts negative birth rates") as notes:
        mt.propositions()
    assert len(notes) == 1


@pytest.mark.filterwarnings("error")
def test_a_dip_with_no_negative_rate_has_no_note():
    assert mt.surfaces(mt.transition(), range(100, 141), rate=0.03).rates.min(axis=None) > 0
    assert mt.propositions(rate=0.03)["value"][9] > 0
