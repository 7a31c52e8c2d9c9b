import ast

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertlib import InputError
from fertlib._engine import parameters

DECLARED = parameters.read(
    """
rate = 0.18  # A rate (0.01 to 2)
year = 2000  # A year (1700 to 2200)
smooth = False  # Whether to smooth
shares = [0.5, 0.5]  # Shares (0 to 1)
method = "peak"  # A method (one of: peak, iterate)
country = ""  # A country
data = ""  # A file
"""
)


def resolve(*given):
    return parameters.resolve([DECLARED, {}], given)[0].values


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("rate", "1", 1.0),
        ("year", "1990", 1990),
        ("smooth", "TRUE", True),
        ("shares", "[0.2, 0.8]", [0.2, 0.8]),
        ("shares", "0.2,0.8", [0.2, 0.8]),
        ("country", "840", "840"),
    ],
)
def test_a_value_takes_the_type_of_its_default(name, text, value):
    assert repr(resolve((name, text))[name]) == repr(value)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("rat", "1", "Did you mean 'rate'"),
        ("rate", "fast", "must be a number, not 'fast'"),
        ("rate", "nan", "must be a number"),
        ("rate", "-0.1", "from 0.01 to 2, not -0.1"),
        ("year", "1990.5", "whole number"),
        ("year", "9" * 400, "from 1700 to 2200"),
        ("smooth", "maybe", "true or false"),
        ("shares", "0.2,3", "from 0 to 1, not 3"),
        ("shares", "", "list of numbers"),
        ("method", "iterated", "Did you mean 'iterate'"),
        ("country", "Japon", "Did you mean 'Japan'"),
        ("data", "absent.csv", "absent.csv"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_value_is_refused_with_its_cause(name, text, cause):
    with pytest.raises(InputError, match=cause):
        resolve((name, text))


def test_two_values_for_one_parameter_are_refused():
    with pytest.raises(InputError, match="twice"):
        resolve(("rate", "0.1"), ("rate", "0.2"))


@given(st.text())
def test_any_text_survives_the_parameters_cell(text):
    source = parameters.literal(text)
    assert ast.literal_eval(source) == text
    assert not set("#=\n") & set(source)
