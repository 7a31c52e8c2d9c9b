import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

import fertlib
from fertlib import DataNote, InputError, datasets, lexis, measures, pyramid
from tests.baselines import pyramid as baseline

AGES = range(15, 50, 5)
WOMEN = [1600, 1500, 1500, 1500, 1400, 1300, 1200]
RATES = datasets.fertility("NER")[2020]
LIFE = measures.life_table(datasets.mortality("NER")[2020])


def summary(posterior):
    return [posterior.mean, posterior.median, *posterior.interval]


def test_ratio_estimators_by_hand():
    assert pyramid.itfr(3000, WOMEN) == pytest.approx(2.1)
    assert pyramid.itfr(3000, WOMEN, 0.08) == pytest.approx(2.1 / 0.94)
    assert pyramid.xtfr(3000, WOMEN) == pytest.approx(6.885 * 0.3)
    assert pyramid.xtfr(3000, WOMEN, q5=0.08) == pytest.approx(6.885 * 0.3 / 0.94)


def test_women_may_come_in_any_usual_form():
    grouped = pd.Series([999, 999, 999, *WOMEN, 999], index=range(0, 55, 5))
    single = pd.Series(np.repeat(grouped.to_numpy() / 5, 5))
    for women in (np.array(WOMEN), pd.Series(WOMEN), grouped, grouped[::-1], single):
        assert pyramid.xtfr(3000, women) == pytest.approx(6.885 * 0.3)


@pytest.mark.parametrize(
    "estimate", [pyramid.itfr, pyramid.xtfr, lambda *given: pyramid.btfr(*given).upper]
)
def test_many_pyramids_are_matched_by_label(estimate):
    women = pd.DataFrame({"a": WOMEN, "b": WOMEN[::-1], "c": [np.nan, *WOMEN[1:]]}, index=AGES)
    children = pd.Series({"c": 1, "b": 5000, "a": 3000})
    many = estimate(children, women, pd.Series({"b": 0.1, "a": 0.01, "c": 0.01}))
    expected = [estimate(3000, WOMEN, 0.01), estimate(5000, WOMEN[::-1], 0.1), np.nan]
    pd.testing.assert_series_equal(many, pd.Series(expected, women.columns), check_names=False)


def test_identity_against_a_projection():
    terms = pyramid.identity(RATES, LIFE, WOMEN)
    lived = {**LIFE["Lx"], 0: LIFE["Lx"][0] + LIFE["Lx"][1]}
    expected = baseline.projected_children(dict(RATES), lived, dict(zip(AGES, WOMEN, strict=True)))
    assert terms.children == pytest.approx(expected)
    assert terms.women * terms.share * terms.survival * terms.tfr == pytest.approx(expected)
    assert terms.survival == pytest.approx(lived[0] / 5)
    assert terms.children_per_woman @ WOMEN == pytest.approx(expected)
    assert pyramid.identity(lexis.graduate(RATES), LIFE, WOMEN).children == pytest.approx(expected)


def test_itfr_is_exact_under_its_own_assumptions():
    no_deaths = measures.life_table(pd.Series({0: 0, 5: 0, 60: 0.1}))
    rates = RATES.loc[15:40]
    terms = pyramid.identity(rates, no_deaths, [100] * 7)
    assert (terms.share, terms.survival) == pytest.approx((1 / 7, 1))
    assert pyramid.itfr(terms.children, [100] * 7) == pytest.approx(measures.tfr(rates))


@pytest.mark.parametrize(
    ("children", "women", "q5"),
    [
        (3_000_000, np.multiply(WOMEN, 1000), 0.005),
        (9000, [3000, 2400, 1900, 1500, 1200, 1000, 800], 0.25),
        (12, [5, 8, 9, 3, 6, 4, 7], 0.03),
        (0, [5, 8, 9, 3, 6, 4, 7], 0.03),
        (5, [1, 0, 0, 1, 0, 0, 1], 0.03),  # Here the prior's upper end matters.
    ],
)
@pytest.mark.filterwarnings("ignore:The estimated TFR")
def test_btfr_against_simulation(children, women, q5):
    expected = baseline.btfr(children, women, q5, draws=200_000)
    # 2,048 points place a 5% tail to within about 1% of the interval's width.
    reach = 0.015 * (expected[3] - expected[2])
    assert summary(pyramid.btfr(children, women, q5)) == pytest.approx(expected, abs=reach)


def test_btfr_is_a_gamma_when_only_chance_is_left():
    """With equal groups and no child deaths, K is near W/7 whatever the age pattern."""
    posterior = pyramid.btfr(20, [10] * 7, 0, probability=0.8)
    gamma = scipy.stats.gamma(21, scale=7 / 70)
    # Adult deaths, and births to women who have since turned 50, each move K by about 0.2%.
    assert summary(posterior) == pytest.approx([2.1, *gamma.ppf([0.5, 0.1, 0.9])], rel=0.005)


def test_btfr_does_not_underflow():
    huge, large = (pyramid.btfr(size, [size] * 7, 0.01).mean for size in (1e200, 1e12))
    assert huge == pytest.approx(large)


@pytest.mark.filterwarnings("ignore:The estimated TFR")
@given(st.integers(50, 9000), st.floats(0, 0.45))
def test_btfr_is_repeatable_and_ordered(children, q5):
    posterior = pyramid.btfr(children, WOMEN, q5)
    assert summary(posterior) == summary(pyramid.btfr(children, WOMEN, q5))
    assert 0 < posterior.lower < posterior.median < posterior.upper < 20
    assert pyramid.btfr(children + 100, WOMEN, q5).mean > posterior.mean
    assert pyramid.btfr(children, WOMEN, q5 + 0.04).mean > posterior.mean


@pytest.mark.parametrize("estimate", [pyramid.itfr, pyramid.xtfr, pyramid.btfr])
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((3000, WOMEN[:6], 0.01), "seven counts"),
        ((3000, 10_000, 0.01), "seven counts"),
        ((3000, [0] * 7, 0.01), "no women"),
        ((-1, WOMEN, 0.01), "at least 0"),
        ((3000, WOMEN, 45), "divide"),
        ((3_000_000, WOMEN, 0.01), "same units"),
        (([1, 2], WOMEN, 0.01), "one number"),
        ((3000, pd.Series(WOMEN, range(20, 55, 5)), 0.01), "15 to 49 are needed"),
        ((3000, pd.Series(WOMEN, range(0, 70, 10)), 0.01), "add up"),
        ((pd.Series({"b": 1}), pd.DataFrame({"a": WOMEN}), 0.01), "each column"),
    ],
)
def test_bad_input(estimate, given, message):
    with pytest.raises(InputError, match=message):
        estimate(*given)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pyramid.xtfr(10, [1, 1, 50, 50, 1, 1, 1]), "Use btfr"),
        (lambda: pyramid.btfr(3000, WOMEN, 0.5), "below 0.5"),
        (lambda: pyramid.btfr(0.06, [0.03] * 7, 0.01), "not shares"),
        (lambda: pyramid.btfr(28_000, WOMEN, 0.3), "above 20"),
        (lambda: pyramid.btfr(3000, WOMEN, 0.01, probability=90), "probability"),
        (lambda: pyramid.identity(RATES.to_frame(), LIFE, WOMEN), "one year's"),
        (lambda: pyramid.identity(RATES * 0, LIFE, WOMEN), "no births"),
        (lambda: pyramid.identity(RATES, LIFE.loc[10:], WOMEN), "0 to 49 are needed"),
    ],
)
def test_limits(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("estimate", [pyramid.itfr, pyramid.xtfr, pyramid.btfr])
@pytest.mark.parametrize(
    ("children", "women", "message"),
    [
        (3000, [1000, 1500, 2200, 2000, 1400, 1000, 900], "25-34 is 42.0%"),
        (3000, [3000, 2000, 900, 900, 1200, 1000, 1000], "25-34 is 18.0%"),
        (300, WOMEN, "estimated TFR is 0.2"),
        (20_000, WOMEN, "estimated TFR is 1[34]"),
    ],
)
def test_an_odd_pyramid_is_noted(estimate, children, women, message):
    with pytest.warns(DataNote, match=message):
        estimate(children, women, 0.01)


def test_a_note_names_the_odd_pyramids_among_many():
    women = pd.DataFrame({"usual": WOMEN} | {k: [1, 1, 2, 2, 1, 1, 2] for k in "abcdefg"})
    with pytest.warns(DataNote, match=r"is 40.0% in a, .* in e \(and 2 more\)\."):
        pyramid.itfr(0.3 * women.sum(), women)


def test_notes_over_all_countries():
    """Few pyramids are noted, and the estimates for those are much further from the UN's TFR."""
    errors, noted = {}, {}
    for code in datasets.countries().index:
        with suppress(InputError):  # Some countries have no pyramid.
            women, everyone = datasets.population(code, "female"), datasets.population(code)
            tfr = measures.tfr(datasets.fertility(code)).rolling(2).mean().rolling(5).mean()
            for year in (2000, 2010, 2020):
                with warnings.catch_warnings(record=True, action="always") as caught:
                    errors[code, year] = pyramid.itfr(everyone[year][0], women[year]) / tfr[year]
                noted[code, year] = bool(caught)
    errors, noted = (pd.Series(errors) - 1).abs(), pd.Series(noted)
    assert noted.loc[["QAT", "ARE", "KWT"], 2010].all()
    assert not noted[["USA", "NER", "KOR", "IND", "JPN"]].any()
    assert noted.mean() < 0.05
    assert errors[noted].mean() > 1.5 * errors[~noted].mean()


@pytest.fixture(scope="module")
def authors(reference):
    """Hauer and Schmertmann's pyramids and results, beside our five estimates."""
    inputs, posteriors = (
        pd.read_csv(reference / "other" / name, index_col=["Code", "Year"])
        for name in ("001-LoadCleanHFDHMDData.csv", "HFD-bayesitfr.csv")
    )
    rows = inputs.join(posteriors[["post_mean", "Q10", "Q90"]], how="inner")
    children, q5 = rows["C"], rows["qx"]
    women = women_of(rows)
    posterior = pyramid.btfr(children, women, q5, probability=0.8)
    estimates = {
        "iTFR": pyramid.itfr(children, women),
        "iTFR+": pyramid.itfr(children, women, q5),
        "xTFR": pyramid.xtfr(children, women),
        "xTFR+": pyramid.xtfr(children, women, q5),
        "bTFR": posterior.mean,
    }
    return rows.assign(**estimates, lower=posterior.lower, upper=posterior.upper)


@pytest.mark.parametrize(
    ("name", "median", "ninetieth"),
    [("iTFR", 0.09, 0.24), ("iTFR+", 0.08, 0.22), ("xTFR", 0.06, 0.19), ("xTFR+", 0.06, 0.17)],
)
def test_the_authors_error_table(authors, agreement, name, median, ninetieth):
    errors = (authors[name] - authors["lagTFR"]).abs().dropna()
    assert len(errors) == 1750
    gap = np.abs(errors.quantile([0.5, 0.9]) - [median, ninetieth]).max()
    # The table is printed to two decimals.
    agreement("Hauer and Schmertmann", f"{name}, median and 90th percentile of error", gap, 0.005)


def women_of(rows):
    return rows[[f"W{age}" for age in AGES]].T.set_axis(AGES)


def test_the_note_marks_the_range_of_the_authors_pyramids(authors):
    assert authors["p2534"].agg(["min", "max"]).round(2).tolist() == [0.22, 0.35]


def test_the_authors_errors_for_btfr(authors, agreement):
    """Their file has infant mortality, where bTFR needs q₅, so the model's own link supplies it."""
    ours = pyramid.btfr(authors["C"], women_of(authors), baseline.under_five(authors["qx"])).mean
    errors = (ours - authors["lagTFR"]).abs().quantile([0.5, 0.9])
    gap = np.abs(errors - [0.05, 0.15]).max()
    agreement("Hauer and Schmertmann", "bTFR, median and 90th percentile of error", gap, 0.005)
    assert (authors["post_mean"] - authors["bTFR"])[authors["qx"] < 0.01].abs().max() < 0.03


def test_the_two_causes_of_the_gap_at_high_mortality(authors, reference, agreement):
    """England and Wales is the one population of theirs whose life tables are at hand."""
    rows = authors.loc["GBRTENW"].query("qx > 0.03")
    q5 = {}
    for year, infant in rows["qx"].items():
        alive = fertlib.read_life_table(reference / "other/fltper_5x1.txt", year=year)["lx"]
        q5[year] = 1 - (1 - infant) * alive[5] / alive[1]
    women = women_of(rows)
    with_q5 = pyramid.btfr(rows["C"], women, pd.Series(q5)).mean
    as_stan = [baseline.btfr(rows["C"][y], women[y], q5[y], as_stan=True)[0] for y in rows.index]
    gaps = [rows["post_mean"] - ours for ours in (rows["bTFR"], with_q5, as_stan)]
    # Their simulation's error is random, so the scatter of what is left gives its size.
    noise = 3 * gaps[2].sem()
    assert gaps[0].mean() - noise > gaps[1].mean() > noise
    label = "bTFR, England and Wales with q₅ and their life table, mean gap"
    agreement("Hauer and Schmertmann", label, abs(gaps[2].mean()), round(noise, 4))


def test_the_authors_posteriors(authors, agreement):
    low = authors[authors["qx"] < 0.01]
    gaps = (low["bTFR"] - low["post_mean"]).abs()
    ends = np.abs(low[["lower", "upper"]].to_numpy() - low[["Q10", "Q90"]].to_numpy())
    # Theirs are from 600 simulated draws, printed to three decimals.
    for quantity, gap, limit in [
        ("mean, largest gap", gaps.max(), 0.04),
        ("mean, median gap", gaps.median(), 0.005),
        ("80% interval, median gap", np.median(ends), 0.005),
    ]:
        agreement("Hauer and Schmertmann", f"bTFR where q is under 0.01, {quantity}", gap, limit)
