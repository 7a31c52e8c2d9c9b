import warnings

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

import fertlib
from fertlib import DataNote, InputError, coale_trussell, datasets, ledger, lexis, measures
from tests.baselines import coale_trussell as baseline

RATES = datasets.fertility("USA")[1960]
STANDARD = coale_trussell.standard()
BIRTHS = pd.Series([12, 90, 110, 70, 30, 6, 0], index=range(15, 50, 5))
EXPOSURE = pd.Series([50, 300, 450, 480, 400, 350, 300], index=BIRTHS.index)


def test_the_schedule():
    assert measures.tfr(coale_trussell.schedule()) == pytest.approx(10.795)
    assert coale_trussell.schedule(0.5, 2)[30] == pytest.approx(0.5 * 0.396 * np.exp(-1.334))


@given(st.floats(0.05, 1.2), st.floats(-0.5, 3))
def test_both_fits_recover_the_model(level, control):
    rates = coale_trussell.schedule(level, control)
    for fit in (coale_trussell.fit(rates), coale_trussell.fit_poisson(rates * EXPOSURE, EXPOSURE)):
        assert (fit.level, fit.control) == pytest.approx((level, control), abs=1e-9)
        assert (fit.rmse, fit.relative_error, fit.deviance) == pytest.approx((0, 0, 0), abs=1e-9)


def test_log_linear_fit_against_a_regression():
    fit, rates = coale_trussell.fit(RATES), RATES.loc[15:45]
    line = scipy.stats.linregress(STANDARD["limitation"], np.log(rates / STANDARD["natural"]))
    assert (np.log(fit.level), -fit.control) == pytest.approx((line.intercept, line.slope))
    assert (fit.log_level_se, fit.control_se) == pytest.approx((line.intercept_stderr, line.stderr))
    gaps = rates - coale_trussell.schedule(fit.level, fit.control)
    np.testing.assert_allclose(fit.residuals, gaps)
    assert fit.rmse == pytest.approx((gaps**2).mean() ** 0.5)
    assert fit.relative_error == pytest.approx(gaps.abs().sum() / rates.sum())
    assert (fit.degrees_of_freedom, fit.omitted) == (5, ())


def test_other_forms_of_schedule():
    expected = coale_trussell.fit(RATES).control
    assert coale_trussell.fit(RATES.loc[15:45].tolist()).control == expected
    with pytest.warns(DataNote, match="five-year"):
        assert coale_trussell.fit(lexis.graduate(RATES)).control == pytest.approx(expected)


def test_a_group_that_is_only_partly_covered_is_not_used():
    with pytest.warns(DataNote, match="five-year"):
        fit = coale_trussell.fit(lexis.graduate(RATES).loc[18:46])
    assert fit.control == pytest.approx(coale_trussell.fit(RATES.loc[20:40]).control)
    assert fit.fitted.index.tolist() == [20, 25, 30, 35, 40]


@pytest.mark.parametrize("value", [0, np.nan])
def test_zero_and_missing_rates_are_left_out_openly(value):
    with pytest.warns(DataNote, match="45-49"):
        fit = coale_trussell.fit(RATES.mask(RATES.index == 45, value))
    assert (fit.omitted, fit.degrees_of_freedom) == ((45,), 4)
    assert fit.control == pytest.approx(coale_trussell.fit(RATES.loc[:40]).control)
    assert np.isfinite([fit.rmse, fit.relative_error, fit.fitted[45]]).all()


def test_two_groups_leave_no_standard_error():
    assert np.isnan(coale_trussell.fit(RATES.loc[20:25]).control_se)


def test_poisson_uses_zeros_and_maximises_the_likelihood():
    fit = coale_trussell.fit_poisson(BIRTHS, EXPOSURE)
    expected = baseline.poisson(BIRTHS.to_numpy(), EXPOSURE.to_numpy(), *STANDARD.to_numpy().T)
    assert (fit.level, fit.control) == pytest.approx(expected, rel=1e-6)  # The search's accuracy.
    assert fit.omitted == ()
    larger = coale_trussell.fit_poisson(100 * BIRTHS, 100 * EXPOSURE)
    assert larger.control_se == pytest.approx(fit.control_se / 10)


def test_poisson_adds_up_single_years_and_skips_empty_groups():
    def single(counts):
        return pd.Series(np.repeat(counts.to_numpy() / 5, 5), index=range(15, 50))

    fit = coale_trussell.fit_poisson(single(BIRTHS), single(EXPOSURE))
    assert fit.control == pytest.approx(coale_trussell.fit_poisson(BIRTHS, EXPOSURE).control)
    with pytest.warns(DataNote, match="45-49"):
        fit = coale_trussell.fit_poisson(BIRTHS, EXPOSURE.mask(EXPOSURE.index == 45, 0))
    assert fit.omitted == (45,)


@given(st.floats(0.8, 7), st.floats(1.5, 6), st.floats(3, 9))
def test_beta_recovers_a_beta_curve(total, alpha, beta):
    ages = scipy.stats.beta(alpha, beta, loc=15, scale=35)
    fit = coale_trussell.fit_beta(total * np.diff(ages.cdf(range(15, 51, 5))) / 5)
    assert (fit.tfr, fit.mean_age, fit.spread) == pytest.approx((total, ages.mean(), ages.std()))


def test_beta_takes_zeros_and_leaves_out_gaps():
    assert coale_trussell.fit_beta(BIRTHS / EXPOSURE).omitted == ()
    with pytest.warns(DataNote, match="30-34"):
        fit = coale_trussell.fit_beta(RATES.mask(RATES.index == 30))
    assert fit.omitted == (30,)
    assert RATES[35] < fit.fitted[30] < RATES[25]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: coale_trussell.fit(datasets.fertility("KOR")[2019]), "misses the rates by 84%"),
        (lambda: coale_trussell.fit(datasets.fertility("LBY")[1995]), "no measure of control"),
        (lambda: coale_trussell.fit(coale_trussell.schedule(2, 3).loc[30:]), "M is 2.00"),
        (lambda: coale_trussell.fit_beta([0.01, 0.2, 0.01, 0, 0.01, 0.2, 0.01]), "misses the"),
        (lambda: coale_trussell.fit(datasets.fertility("NER")[2020]), "frozen in 2020"),
        (
            lambda: coale_trussell.fit_beta(
                measures.five_year_rates(datasets.load("NER").single_years[2021])
            ),
            "frozen in 2021",
        ),
    ],
)
def test_a_fit_that_breaks_the_model_is_noted(call, message):
    with pytest.warns(DataNote, match=message):
        call()


@pytest.mark.parametrize(("year", "most"), [(1960, 0.05), (2019, 1 / 3)])
def test_notes_over_all_countries(year, most):
    """Few early schedules are noted. Late ones are where the model's curve has the wrong peak."""
    noted = {}
    for code in datasets.countries().index:
        rates = datasets.fertility(code)[year]
        coale_trussell.fit_beta(rates)  # A note would be an error.
        with warnings.catch_warnings(record=True, action="always") as caught:
            fit = coale_trussell.fit(rates)
        noted[code] = bool(caught)
        # A curve that loses a third of the births is absurd by a measure that the note ignores.
        assert noted[code] or fit.fitted.sum() > 2 / 3 * fit.observed.sum()
    assert 0 < np.mean(list(noted.values())) < most
    assert not any(noted[code] for code in ("BGD", "NER", "KEN", "NGA", "BRA", "USA"))


@pytest.mark.filterwarnings("ignore::fertlib.errors.DataNote")
def test_against_the_lectures_figures(reference, agreement):
    """On the UN table that Alexander used, with M across her slide 30 and m up it."""
    table = reference / "other/WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv"
    points, curves = ledger.printed("alexander_slide30"), ledger.printed("alexander_slides9_19")
    rates = {code: fertlib.read_rates(table, code) for code in {*points.index, *curves.index}}
    fits = [coale_trussell.fit(rates[code][year + 3]) for code, year in points["year"].items()]
    tfr = [measures.tfr(rates[code][year + 3]) for code, year in curves["year"].items()]
    gap = (curves["tfr"] - tfr).abs().max()
    agreement("Alexander", "TFR, 78 points of slide 9", gap, curves["precision"].max())
    gaps = points[["horizontal", "vertical"]] - np.array([(f.level, f.control) for f in fits])
    gap = gaps.abs().max(axis=None)
    agreement("Alexander", "M and m, 78 points of slide 30", gap, points["precision"].max())
    # Her dots are all drawn off centre by the same amount. What is left is our rounding.
    assert (gaps - gaps.median()).abs().max(axis=None) < 0.001


def test_the_standard_cannot_be_changed_by_accident():
    table = coale_trussell.standard()
    table.loc[:, "natural"] = 0.1
    assert coale_trussell.schedule()[20] == 0.46
    assert coale_trussell.schedule(standard=table)[20] == 0.1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: coale_trussell.fit(RATES * 1000), "divide"),
        (lambda: coale_trussell.fit(RATES * 0), "above zero"),
        (lambda: coale_trussell.fit(RATES.loc[:20]), "different values"),
        (lambda: coale_trussell.fit(RATES.to_frame()), "one year's"),
        (lambda: coale_trussell.fit([0.1, 0.2]), "7 rates"),
        (lambda: coale_trussell.fit(RATES.reset_index(drop=True)), "have no ages"),
        (lambda: coale_trussell.fit(RATES, standard=STANDARD * [1, -1]), "sign"),
        (lambda: coale_trussell.fit(RATES, standard=STANDARD[["natural"]]), "columns"),
        (lambda: coale_trussell.fit_poisson(EXPOSURE, BIRTHS), "births first"),
        (lambda: coale_trussell.fit_poisson(BIRTHS * 0, EXPOSURE), "need births"),
        (lambda: coale_trussell.fit_poisson(BIRTHS, EXPOSURE.loc[20:]), "are needed"),
        (lambda: coale_trussell.fit_poisson(BIRTHS[::2], EXPOSURE), "add up"),
        (lambda: coale_trussell.fit_beta(RATES.loc[20:25]), "three age groups"),
        (lambda: coale_trussell.fit_beta(pd.Series([0.01, 0.02, 0.04], [15, 20, 25])), "peak"),
        (lambda: coale_trussell.schedule(-1), "level"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_against_rodriguez(reference, agreement):
    rows = pd.read_csv(reference / "other/brostrom.dat", skipinitialspace=True, index_col="age")
    standard = pd.DataFrame({"natural": rows["na"], "limitation": -rows["va"]})
    births, exposure = rows["births"], rows["exposure"]
    line = coale_trussell.fit(measures.age_specific_rates(births, exposure), standard=standard)
    poisson = coale_trussell.fit_poisson(births, exposure, standard=standard)
    for name, ours, theirs in [
        ("log M and m, least squares", [np.log(line.level), line.control], [-0.0288292, 0.3930404]),
        ("log M and m, Poisson", [np.log(poisson.level), poisson.control], [-0.0274852, 0.3584115]),
        ("standard errors", [poisson.log_level_se, poisson.control_se], [0.0599075, 0.0827943]),
    ]:
        # Seven printed decimals, from data held in single precision.
        gap = np.abs(np.subtract(ours, theirs)).max()
        agreement("Rodríguez", f"Coale-Trussell {name}", gap, 2e-7)
    assert (poisson.deviance, poisson.degrees_of_freedom) == pytest.approx((1.146, 4), abs=5e-4)
