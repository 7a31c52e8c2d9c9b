"""The data that ships with fertlib. The book's "Data credits" page names its owners."""

from fertlib.datasets._choice import Selection, load, populations, reading
from fertlib.datasets._countries import countries, country_code
from fertlib.datasets._surveys import botswana_births, botswana_ideals, us_parity
from fertlib.datasets._un import fertility, mortality, population

__all__ = [
    "Selection",
    "botswana_births",
    "botswana_ideals",
    "countries",
    "country_code",
    "fertility",
    "load",
    "mortality",
    "population",
    "populations",
    "reading",
    "us_parity",
]
