import re

import numpy as np
import pandas as pd
import pytest
import vl_convert

from fertlib import charts

TABLE = pd.DataFrame({2000: [0.1, -0.2], 2001: [0.3, np.nan]}, index=[20, 25])
AXES = {"x": "Across", "y": "Up"}


def words(chart):
    """The text of the chart as Vega draws it, after validation against the schema."""
    return re.findall(r">([^<>]+)<", vl_convert.vegalite_to_svg(chart.to_dict()))


@pytest.mark.parametrize(
    "chart",
    [
        charts.lines(TABLE, dashed=["2000"], **AXES) + charts.rule(y=0, label="Zero"),
        charts.bars(TABLE, **AXES),
        charts.scatter(TABLE[2000], TABLE, diagonal=True, **AXES),
        charts.heatmap(TABLE, value="Rate", **AXES),
        charts.panels(charts.lines(TABLE, **AXES), charts.lines(TABLE, **AXES)),
    ],
)
def test_each_kind_is_valid_and_has_titled_axes(chart):
    assert {"Across", "Up"} <= set(words(chart))


def test_an_explorer_starts_at_the_values_nearest_to_the_readers():
    def compute(rate, place):
        return {place: pd.Series([0, rate])}, f"{place} at {rate}"

    controls = {
        "rate": charts.Slider("Rate", 0.1, 0.5, 0.1, start=0.31),
        "place": charts.Menu("Place", ["Peru", "Côte d'Ivoire"], "Côte d'Ivoire"),
    }
    assert "Côte d'Ivoire at 0.3" in words(charts.explorer(compute, controls, **AXES))


def shaded(chart):
    return vl_convert.vegalite_to_svg(chart.to_dict()).count('opacity="0.25"')


def test_frozen_years_are_shaded_only_where_they_are_drawn():
    curve = pd.Series(1.0, index=range(2010, 2022))
    assert shaded(charts.lines(curve, frozen=(2020, 2021), **AXES)) == 1
    assert shaded(charts.lines(curve.loc[:2018], frozen=(2020, 2021), **AXES)) == 0
    for start, count in [("UN", 1), ("Own", 0)]:
        chart = charts.explorer(
            lambda data: (curve, data),
            {"data": charts.Menu("Data", ["UN", "Own"], start)},
            frozen=lambda data: (2020, 2021) if data == "UN" else (),
            **AXES,
        )
        assert shaded(chart) == count
