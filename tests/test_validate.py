import numpy as np
import pandas as pd
import pytest

from fertlib import InputError
from fertlib._base._validate import number, numbers, rates_table, widths


def table(values=((0.1, 0.2), (0.3, 0.4)), ages=(20, 25), years=(2000, 2001)):
    return pd.DataFrame(list(values), index=list(ages), columns=list(years))


@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        ([0.1, 0.2], "DataFrame"),
        (pd.DataFrame(), "empty"),
        (table(ages=["20-24", "25-29"]), "whole number, not '20-24'"),
        (table(ages=[20.5, 21.5]), "whole number"),
        (table(ages=[20, 20]), "age 20 appears more than once"),
        (table().T, "transpose"),
        (table([[0.1, -0.2], [0.3, 0.4]]), "age 20 in 2001, -0.2, is negative"),
        (table() * 1000, "per-1,000"),
        (table([[0.1, "x"], [0.3, 0.4]]), "numeric, not 'x'"),
        (table([[0.1, np.inf], [0.3, 0.4]]), "finite"),
    ],
)
def test_a_wrong_table_is_refused_with_its_cause(rates, cause):
    with pytest.raises(InputError, match=cause):
        rates_table(rates)


def test_order_label_types_and_missing_values_do_not_matter():
    clean = table([[0.1, np.nan], [0.3, 0.4]])
    untidy = clean.iloc[::-1, ::-1].rename(columns=str, index=float).astype("Float64")
    pd.testing.assert_frame_equal(rates_table(untidy), rates_table(clean))


@pytest.mark.parametrize("value", ["0.2", True, None, float("nan"), float("inf"), -1, 0, [1, 2]])
def test_number_refuses(value):
    with pytest.raises(InputError, match="rate must be"):
        number("rate", value, above=0)


def test_numbers_names_the_first_offender():
    with pytest.raises(InputError, match="share must be at most 1, not 3"):
        numbers("share", [0.5, 3, 4], at_most=1)


def test_widths_follow_from_the_ages():
    assert widths(pd.Index([12, 15, 20, 25])).tolist() == [3, 5, 5, 5]
