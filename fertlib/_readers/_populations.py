"""Whose rates a file holds, and which of them the user means."""

import re
from dataclasses import dataclass, field
from functools import cache

from fertlib._base._names import unknown
from fertlib._readers import _country_codes
from fertlib._readers._country_codes import plain
from fertlib._readers._labels import listing, printable, role
from fertlib.errors import InputError

# The Human Fertility and Mortality Databases' codes that are not ISO's.
_WHOLE = {"DEUTNP": "DEU", "FRATNP": "FRA", "GBR_NP": "GBR", "NZL_NP": "NZL"}
_PARTS = {
    "DEUTE": "East Germany",
    "DEUTW": "West Germany",
    "GBRTENW": "England and Wales",
    "GBR_NIR": "Northern Ireland",
    "GBR_SCO": "Scotland",
}


@dataclass(frozen=True)
class Population:
    """`label` selects it and `name` describes it. `code` is set for a whole shipped country."""

    label: str
    name: str = field(compare=False)
    code: str | None = field(default=None, compare=False)
    spellings: tuple[str, ...] = field(default=(), compare=False)


def in_row(cells: dict[str, str], un: bool) -> Population:
    """The population of a row, from its cells of names and codes under their headings."""
    regions = {name: text for name, text in cells.items() if role(name)[0] == "region"}
    whole = identify([text for name, text in cells.items() if name not in regions], un=un)
    parts = [printable(text, 120) for text in regions.values() if text.strip()]
    if not parts:
        return whole
    if not whole.label:
        # A "region" may well be a country, but the state of Georgia is not, nor is "CA".
        loose = {plain(name) for name in regions} <= {"region", "area"} and len(parts[0]) > 2
        return identify(parts, country=loose)
    name = ", ".join([*parts, whole.name])
    return Population(name, name, None, (*parts, *whole.spellings))


def identify(cells: list[str], *, country: bool = True, un: bool = False) -> Population:
    """The population that a row's names and codes stand for.

    `country` is false for a region, which may share a country's name or code. Numbers are taken
    as country codes only in the UN's tables (`un`), where 900 and above are groups of countries.
    """
    texts = tuple(filter(None, (printable(cell, 120).strip("\"'* ") for cell in cells)))
    words = [text for text in texts if not text.isdecimal()]
    name = max(words or texts, key=len, default="")
    numbers = [text for text in texts if text.isdecimal()] if un else []
    for text in words:
        for label, part in _PARTS.items():
            if plain(text) == plain(label) or plain(text).endswith(plain(part)):
                return Population(label, part, None, (label, part))
    codes = [_code(text) for text in words] if country else []
    # The longest spelling decides, so that "CA, California" is not Canada.
    code = codes[words.index(name)] if codes else None
    code = code or next((c for c, t in zip(codes, words, strict=False) if len(t) == 3 and c), None)
    if numbers and country:
        code = _country_codes.find(numbers[0])
    if code:
        return Population(code, _names()[code], code, texts)
    # A region called Georgia needs a label that cannot be taken for the country.
    return Population(f"{name} (region)" if words and _code(name) else name, name, None, texts)


def matches(wanted: str, populations: list[Population]) -> list[Population]:
    """The populations called `wanted`: by label, else as a country, else by any spelling."""
    key, code = plain(wanted), _code(wanted)
    return (
        [item for item in populations if key == plain(item.label)]
        or [item for item in populations if code and item.code == code]
        or [item for item in populations if key in map(plain, item.spellings)]
    )


def choose(source: str, populations: list[Population], wanted: str, default: str) -> Population:
    """The population called `wanted`; with none, the only one or else `default`."""
    if not wanted and len(populations) == 1:
        return populations[0]
    found = matches(wanted or default, populations) if wanted or default else []
    if len(found) == 1:
        return found[0]
    choices = listing(item.label for item in found or populations)
    if found or not wanted:
        raise InputError(
            f"{source} holds several populations ({choices}). Choose one with country "
            "(--country NAME, or -p country NAME for the book)."
        )
    hint = f"{source} holds {choices}."
    if _code(wanted):
        raise InputError(f"There is no data for {printable(wanted)!r}: {hint}")
    names = [text for item in populations for text in (item.label, item.name)]
    raise unknown("country", printable(wanted), names, hint)


def _code(text: str) -> str | None:
    # Eurostat writes "NL:Netherlands".
    text = re.sub(r"^[A-Z]{2}:", "", text.strip())
    return _WHOLE.get(text.upper()) or _country_codes.find(text)


@cache
def _names() -> dict[str, str]:
    return {record["code"]: record["name"] for record in _country_codes.records()}
