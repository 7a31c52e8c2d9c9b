import pytest

from fertlib import InputError, datasets, measures
from fertlib._base._paths import DATA


@pytest.mark.parametrize(
    ("country", "year", "published"),
    [("USA", 1957, 3.595), ("USA", 1976, 1.739), ("NLD", 1983, 1.472)],
)
def test_tfr_is_the_uns(country, year, published):
    tfr = measures.tfr(datasets.fertility(country))[year]
    assert round(abs(tfr - published), 9) <= 0.0005  # The printed rounding, ties included.


def test_every_country_is_complete_and_found_by_name_and_code():
    names = datasets.countries()
    assert len(names) == 236
    for code, name in names.items():
        assert datasets.country_code(name.upper()) == datasets.country_code(code.lower()) == code
        rates = datasets.fertility(code)
        assert rates.shape == (9, 72)
        assert measures.tfr(rates).between(0.5, 9.5).all()


@pytest.mark.parametrize(
    ("spelling", "code"),
    [
        ("south korea", "KOR"),
        ("cote d'ivoire", "CIV"),
        ("The Netherlands", "NLD"),
        ("Taiwan", "TWN"),
        ("NA", "NAM"),
        ("U.S.A.", "USA"),
        ("004", "AFG"),
        ("niger", "NER"),
    ],
)
def test_everyday_spellings(spelling, code):
    assert datasets.country_code(spelling) == code


def test_an_unknown_country_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'Sweden'"):
        datasets.fertility("Sweeden")


def test_changing_a_result_does_not_change_the_data():
    first = datasets.mortality("USA")
    first.iloc[:, :] = 0
    assert (datasets.mortality("USA") > 0).all().all()


def test_population_of_the_united_states():
    # The 2020 census counted 331 million; the UN's estimate allows for the undercount.
    assert datasets.population("USA")[2020].sum() == pytest.approx(331e6, rel=0.03)


def test_a_country_without_a_pyramid_says_so():
    missing = set(datasets.countries().index) - {
        line[:3] for line in (DATA / "un_population.csv").read_text().splitlines()
    }
    assert len(missing) == 236 - 187
    with pytest.raises(InputError, match="no population table"):
        datasets.population(min(missing))


def test_survey_totals():
    women = datasets.us_parity()[1930]
    assert women @ women.index / women.sum() == pytest.approx(3.14, abs=0.005)
    assert women[0] / women.sum() == pytest.approx(0.093, abs=0.0005)
    ideals = datasets.botswana_ideals()
    assert ideals["all"] @ ideals.index / ideals["all"].sum() == pytest.approx(4.62, abs=0.005)
    assert datasets.botswana_births()["ideal_answers"].sum() == ideals["mothers"].sum()


def test_the_data_folder_stays_small():
    assert sum(path.stat().st_size for path in DATA.rglob("*") if path.is_file()) < 3_000_000
