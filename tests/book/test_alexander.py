import re

import pandas as pd
import pytest

from fertlib import DataNote, coale_trussell, datasets, measures, period_shift, pyramid
from tests.chapters import read

pytestmark = pytest.mark.book


@pytest.fixture
def own(tmp_path):
    """Two years of rates for a population that the UN does not know."""
    rates = datasets.fertility("ITA").loc[15:45, [2018, 2019]]
    rates.loc[45] = 0
    rates.to_csv(tmp_path / "valley.csv")
    return tmp_path / "valley.csv"


def test_measures_follow_the_country_and_year():
    text = read("measures", country="NER", year=1990).text
    rates = datasets.fertility("NER")[1990]
    net = measures.nrr(rates, measures.life_table(datasets.mortality("NER")[1990]))
    assert f"In 1990 the TFR was {measures.tfr(rates):.2f}" in text
    assert f"the NRR {net:.3f}" in text
    assert f"{net - 1:.1%} larger" in text


def test_measures_keep_out_of_the_frozen_years():
    text = read("measures", country="KOR", year=2021).text
    assert "frozen in 2021, so 2019 is used" in text
    assert "In 2019 the rate was highest at age" in text
    assert "Shaded:" in text
    # An NRR that mixes two years is not given as that of either.
    assert "birth rates of 2019 and the death rates of 2020" in text


def test_measures_do_not_set_niger_beside_itself():
    assert "beside Japan in 2010" in read("measures", country="NER", year=1700).text


def test_coale_trussell_keeps_out_of_the_frozen_years_and_notes_a_misfit():
    text = read("coale-trussell", country="KOR", year=2020).text
    assert "frozen in 2020, so 2019 is used" in text
    assert "misses the rates by 84%" in text.split("For 2019 we get")[0]
    assert text.count("misses the rates") == 1


def test_measures_say_when_there_are_no_death_rates(own):
    text = read("measures", data=own).text
    assert f"In 2019 the TFR was {measures.tfr(datasets.load(data=own).rates[2019]):.2f}" in text
    assert "No UN death rates match this population" in text
    assert "(United States of America), the GRR is" in text


def test_coale_trussell_fits_a_readers_rates_and_names_the_zero(own):
    text = read("coale-trussell", data=own, year=2019).text
    with pytest.warns(DataNote):
        fit = coale_trussell.fit(datasets.fertility("ITA").loc[15:40, 2019])
    assert f"For 2019 we get $M$ = {fit.level:.2f}" in text
    # Once for the reader's rates, and once in an exercise.
    assert text.count("leaves out ages 45-49") == 2


def test_tempo_follows_the_pace_and_says_what_two_years_cannot_show(own):
    reading = read("tempo", data=own, postponement_pace=-0.25)
    assert "is 2.50 for as long as births are moving earlier" in reading.text
    assert "the observed 2.50 becomes 2.00" in reading.text
    assert "needs complete rates for three years in a row" in reading.text
    assert "no rates by birth order" in reading.text
    assert len(reading.charts) == 2  # The made-up population, and the lecture's Canada.


def worked_example(text):
    year = int(re.search(r"The adjustment for (\d+), from all births", text)[1])
    return year, float(re.search(r"TFR / \(1 − r\) +([\d.]+)", text)[1])


def published(reference, name, column):
    table = pd.read_csv(reference / "hfd-2014" / name, skiprows=2, sep=r"\s+", na_values=".")
    return table.set_index(["Code", "Year"])[column]


def test_tempos_default_example_holds_by_order(reference):
    text = read("tempo").text
    by_order = published(reference, "adjtfrRR.txt", "adjTFR")["USA"]
    tfr = published(reference, "tfrRR.txt", "TFR")["USA"]
    year, ours = worked_example(text)
    # The same direction, and the same size to within a quarter.
    assert ours - tfr[year] == pytest.approx(by_order[year] - tfr[year], rel=0.25)
    assert f"adjusts upwards, to {by_order[1965]:.2f}" in text
    assert by_order[1965] > tfr[1965]
    seen, lowered = re.search(r"UN's TFR is ([\d.]+), .* down to (\d\.\d+)", text).groups()
    assert float(lowered) < float(seen)
    # From the HFD's Canadian rates by order, the full pace gives 0.191.
    assert "at 0.09 births on average, and the full pace puts it at 0.19" in text


@pytest.mark.filterwarnings("ignore::fertlib.errors.DataNote")
def test_all_births_point_the_wrong_way_mostly_when_the_mean_age_falls(reference):
    by_order = published(reference, "adjtfrRR.txt", "adjTFR")
    years = []
    for code in ("USA", "NLD", "SWE"):
        rates = datasets.load(code, reference / "hfd-2014").rates
        both = pd.DataFrame({"all": period_shift.adjusted_tfr(rates), "order": by_order[code]})
        both = both.sub(measures.tfr(rates), axis="index")
        years.append(both.assign(pace=period_shift.pace(rates)).dropna())
    years = pd.concat(years)
    wrong = years["all"] * years["order"] < 0
    assert (wrong.sum(), len(wrong)) == (30, 174)
    assert (years["pace"][wrong] < 0).mean() > 0.5
    assert wrong[years["pace"] > 0.05].mean() < 0.05  # The chapter's worked examples.


@pytest.mark.parametrize(("country", "pace"), [("CHN", 0.5), ("NER", 0)])
def test_tempo_works_through_a_sound_year(country, pace):
    text = read("tempo", country=country, postponement_pace=pace).text
    year, _ = worked_example(text)
    assert "TFR* is doubtful in" in text
    assert not period_shift.doubtful(datasets.load(country).single_years)[year]
    assert "Birth orders could give a different answer" in text
    assert f"The gaps add up to {30 * pace:.1f}," in text


def test_tempo_has_no_example_if_every_year_is_doubtful(tmp_path):
    rates = datasets.fertility("CHN").loc[:, 1958:1961]
    rates.to_csv(tmp_path / "famine.csv")
    text = read("tempo", data=tmp_path / "famine.csv").text
    assert "doubtful in every year" in text
    assert "works through 19" not in text


def test_tempo_gives_its_example_by_order_across_a_gap(reference):
    path = reference / "hfd-country/DEUTEasfrRRbo.txt"
    text = read("tempo", data=path).text
    year, _ = worked_example(text)
    theirs = pd.read_csv(path.with_name("DEUTEadjtfrRRbo.txt"), skiprows=2, sep=r"\s+", index_col=0)
    assert f"is {float(theirs['adjTFR'][year]):.2f}." in text.split("By birth order")[1][:20]


def test_pyramid_follows_the_country_and_year():
    text = read("pyramid", country="KOR", year=1972).text
    children, women = datasets.population("KOR")[1970][0], datasets.population("KOR", "female")
    assert "This uses 1970" in text
    assert f"$C/W$, is {pyramid.itfr(children, women[1970]) / 7:.3f}" in text
    assert "1970 median" in text
    # The intervals hold in 1970, so the text must not call them too narrow without a year.
    early, late = re.search(r"(\d+)% of countries in 1970, but for only (\d+)%", text).groups()
    assert int(early) >= 90 > int(late)
    assert "too narrow" not in text


def test_pyramid_notes_a_bulge_of_migrants_once():
    text = read("pyramid", country="QAT", year=2010).text
    assert text.count("who are 25-34 is") == 1
    assert "tell different stories" in text


def test_pyramid_says_when_there_is_none():
    text = read("pyramid", country="Nauru").text
    assert "no pyramid for this population" in text
    assert "before each count: United States of America" in text
