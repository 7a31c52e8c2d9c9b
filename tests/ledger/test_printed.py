"""The values read off Lee's figures, against the numbers that he prints."""

import numpy as np
import pytest

from fertlib.ledger import printed

CURVES = ["lee1980_figure1", "lee1980_figure5", "lee1980_figure6", "lee1980_figure7"]


def series(name, label):
    return printed(name).query("series == @label")


def assert_reads(rows, expected):
    assert len(rows) > 0
    assert ((rows["value"] - expected).abs() <= rows["precision"] + 1e-9).all(), rows


@pytest.mark.parametrize("name", CURVES)
def test_each_series_has_one_reading_a_year_with_its_precision(name):
    table = printed(name).reset_index()
    assert table.notna().all(axis=None)
    assert (table["precision"] > 0).all()
    assert not table.drop(columns=["value", "precision"]).duplicated().any()


def test_figure_1_has_the_expected_births_of_table_1():
    table = printed("lee1980_table1")
    surveys = series("lee1980_figure1", "expected 18-39").loc[table.index - 1]
    assert_reads(surveys, table["expected"].to_numpy())


def test_figure_1_has_the_detroit_answers_of_slide_13_and_note_3():
    assert_reads(series("lee1980_figure1", "wanted Detroit"), [3.9, 3.8, 3.9 - 0.75])


@pytest.mark.parametrize(("panel", "slope"), [("rising", 0.1), ("falling", -0.1)])
def test_figure_5_has_the_slopes_of_its_caption(panel, slope):
    target = series("lee1980_figure5", "target").query("panel == @panel")
    assert_reads(target, 3 + slope * np.minimum(target.index - 10, 0))


def test_figure_6_has_the_cycle_of_its_note():
    target = series("lee1980_figure6", "target")
    assert_reads(target.loc[[0, 25, 50]], [2.1, 3.1, 2.1])


def test_figure_7_has_the_levels_of_the_text():
    assert_reads(series("lee1980_figure7", "target").loc[[97, 140]], [6, 3])
    assert_reads(series("lee1980_figure7", "tfr").loc[[97, 140]], [5.19, 2.60])


@pytest.mark.parametrize(("label", "fall"), [("target", 2.12), ("tfr", 2.55)])
def test_figure_7_has_the_falls_of_the_text(label, fall):
    ends = series("lee1980_figure7", label).loc[[105, 115]]
    assert -ends["value"].diff()[115] == pytest.approx(fall, abs=ends["precision"].sum())


def test_the_shares_have_the_mean_in_their_title():
    shares = printed("lee2023_shares")["share"]
    assert shares.sum() == pytest.approx(1)
    assert shares @ shares.index == pytest.approx(1.98)


def test_the_line_of_slide_10_has_the_papers_rate():
    line = printed("lee2023_lines").loc["rate"]
    assert line["slope"] == pytest.approx(0.18, abs=line["slope_precision"])


def test_slide_23_has_the_additional_births_of_1955_in_table_1():
    marks = printed("lee2023_alpha").loc["18-39"]
    highest = marks.sort_values("additional").iloc[-1]
    expected = printed("lee1980_table1").loc[1956, "additional"]
    assert highest["additional"] == pytest.approx(expected, abs=highest["additional_precision"])


@pytest.mark.parametrize("age", ["30-34", "35-39"])
def test_slides_23_and_24_plot_the_same_highest_proportions(age):
    """The two drawings were read apart. At ages 25-29 they disagree, as data/README.md says."""
    first, second = (
        printed(name).loc[age].nlargest(2, "proportion")
        for name in ("lee2023_alpha", "lee2023_birth_rate")
    )
    gaps = (first["proportion"] - second["proportion"]).abs()
    assert (gaps <= first["proportion_precision"] + second["proportion_precision"]).all()
