"""Ages, years, birth orders and column names, as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from fertlib._base._notes import runs
from fertlib._readers._country_codes import plain


class Age(NamedTuple):
    """Completed years from `first` to `last`. `kind` says how much of that the label states.

    It is "bare" for 15, which may begin a group; "range" for 15-19; "below" for <15; "above" for
    50+; and "middle" for 17.5.
    """

    first: int
    last: int
    kind: str

    @property
    def is_group(self) -> bool:
        """Whether this is an age group, rather than a single age or a total such as 15-44."""
        return 0 < self.last - self.first < 19

    def holds(self, other: "Age") -> bool:
        return self.first <= other.first <= self.last


Period = tuple[int, int]

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad¹²³⁴⁵⁶⁷⁸⁹⁰"))
_FOOTNOTE = re.compile(
    r"\s*(?:[*†‡]+|\[\w{1,6}\]|\((?:[a-z.]+|\d)\)|(?:(?<=\d) |(?<=^\d{4}))[bepr])$"
)
_TOTAL = re.compile(
    r"\b(?:(?:sub)?totaa?l[es]?|all|sum|tfr|gfr|mean|average|mac|mab|overall|(?:ins)?gesamt"
    r"|ensemble|unk|unknown|not stated)\b"
)
_AGE_WORDS = re.compile(r"^(?:aged?s?|asfr|rate|fx|[xyfa])[ _.]*(?=[\d<>≤≥]|[lg][et]\d)|^from ")
_YEARS = re.compile(r" ?(?<![a-z])(?:years?(?: old| of age)?|yrs?\.?|y|ans|jahre|años)(?![a-z])")
_AGE_FORMS = [
    (r"(\d+)(?:[.,]0+)?", "bare", 0),
    (r"(\d+)[.,]50*", "middle", 0),
    (r"(?:<|lt|under|below|less than|younger than) ?(\d+)", "below", -1),
    (r"(?:<=|≤|le|up to|-) ?(\d+)", "below", 0),
    (r"(\d+) ?(?:-|(?:and|or|&) (?:under|less|younger|below))", "below", 0),
    (r"(?:>|gt|over|above) ?(\d+)", "above", 1),
    (r"(?:>=|≥|ge) ?(\d+)", "above", 0),
    (r"(\d+) ?(?:\+|p|plus|(?:and|or|&) (?:over|more|older|above|up))", "above", 0),
]
# Spreadsheets turn three age groups into dates, with either the day or the month first.
_DATES = {
    r"0?4[-. ]+jan|0?1[-. ]+apr|jan[-. ]+0?4|\d{4}-(?:01-04|04-01)": Age(1, 4, "range"),
    r"0?9[-. ]+ma[iy]|0?5[-. ]+sep|ma[iy][-. ]+0?9|\d{4}-(?:05-09|09-05)": Age(5, 9, "range"),
    r"o[ck]t[-. ]+14|14[-. ]+o[ck]t|2014-10-01|\d{4}-10-14": Age(10, 14, "range"),
}
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"]
# The first pattern that matches a column's name, reduced to letters and digits, gives its role.
_ROLES = {
    "age": r"(?:mothers?|maternal|womans)?ages?(?:group|grp|class|band|range|interval)?s?"
    r"(?:of(?:the)?(?:mother|woman|women)|at(?:child)?birth)?(?:in)?(?:completed)?(?:years|yrs)?x?"
    r"|x|alter|edad|eta|idade|leeftijd|alder|agegrpstart|agestart",
    "year": r"(?:calendar|reference)?(?:years?|yr|period)|time(?:period)?|date"
    r"|jahr|annee|an[n]?o|jaar|ar",
    "cohort": r"(?:birth)?cohort|ardy",
    "population": r"(?:country|location|geo|entity|nation|pop)(?:name|orarea)?"
    r"|name|populationname|regionsubregion.*|refarea|land|pays|pais|geopoliticalentity.*",
    "code": r"code|iso(?:[23]c?)?(?:alpha)?(?:code)?|(?:country|location)(?:code|id)|locid|cntry",
    "region": r"region|area|state|province|county|district|city",
    "order": r"(?:birth)?order|ordbrth",
    "agedef": r"agedef(?:inition)?",
    "variant": r"variant",
    "unit": r"units?(?:ofmeasure)?",
    "percent": r"pasfr|.*percent.*|pct|share|proportion",
    "cumulative": r"cpfr",
    "rate": r"(?:agespecific)?(?:asfrs?|(?:fertility|birth)?rates?|fertility|n?fx|f|births(?=per))"
    r"(?:asfr)?(?:births)?(?:per.*|x?1000)?",
    "births": r"(?:numberof)?(?:live)?births?(?:count)?|bx?|count|n|number",
    "exposure": r"exposures?|expos|(?:numberof)?women|(?:person|woman|women)years"
    r"|(?:female|midyear)?population|females",
    "value": r"(?:obs)?value",
}


def printable(text: str, limit: int = 60) -> str:
    """A user's text on one short line, fit for a message."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * limit]).split())
    return text if len(text) <= limit else f"{text[: limit - 3]}..."


def typed(value: object) -> str:
    """An argument as it was typed, even where an ASCII locale has left its UTF-8 undecoded."""
    text = "" if value is None else str(value).strip()
    try:
        return text.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return text


def listing(items: Iterable[object], limit: int = 8) -> str:
    """The first few items, separated by commas."""
    words = [printable(str(item)) for item in items]
    more = f" and {len(words) - limit} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + more


def spans(values: Iterable[int]) -> str:
    """Whole numbers as runs: "1990 to 2008, 2011"."""
    return listing(runs(values))


def clean(cell: str) -> str:
    """A cell in lower case, with plain digits, dashes and spaces, and no quotation marks."""
    text = unicodedata.normalize("NFKC", cell[:200].translate(_INVISIBLE)).translate(_DASHES)
    return " ".join(text.casefold().split()).removeprefix('="').strip("\"'‘’“” ")


def unmarked(cell: str) -> str:
    """A cleaned cell without its footnote mark."""
    return _FOOTNOTE.sub("", clean(cell))


def _label(cell: str) -> str:
    """The same, with a label that numpy has saved as 1.5e+01 written out."""
    text = unmarked(cell)
    return f"{float(text):g}" if re.fullmatch(r"\d(?:\.\d+)?e\+?\d\d?", text) else text


def is_total(cell: str) -> bool:
    """Whether a label stands for a summary of other rows, or for births of unknown age."""
    return bool(_TOTAL.search(clean(cell).replace("_", " ")))


@lru_cache(maxsize=4096)
def age(cell: str) -> Age | None:
    text = _YEARS.sub("", _AGE_WORDS.sub("", _label(cell).partition(":")[0])).strip()
    for pattern, group in _DATES.items():
        if re.fullmatch(f"(?:{pattern})(?: 00)?", text):
            return group
    if found := re.fullmatch(r"\[(\d{1,3}), ?(\d{1,3})\)", text):
        text = f"{found[1]}-{int(found[2]) - 1}"
    for pattern, kind, shift in _AGE_FORMS:
        if found := re.fullmatch(pattern, text):
            value = int(found[1]) + shift
            return Age(value, value, kind) if 0 <= value <= 130 else None
    found = re.fullmatch(r"(\d+) ?(?:-+|to|_| |\.+|~|à|a|bis) ?(\d+)", text)
    if found and int(found[1]) <= int(found[2]) <= 130:
        # 15.19 is how R writes the name 15-19, but 15.37 is just a number.
        first, last = int(found[1]), int(found[2])
        return None if "." in text and last - first != 4 else Age(first, last, "range")
    return None


@lru_cache(maxsize=4096)
def period(cell: str) -> Period | None:
    """The first and last year in a label such as 1990, X1990 or 1990-1995."""
    text = re.sub(r"^(?:year|yr|asfr|rate|[xy])[ _.]*", "", _label(cell))
    found = re.fullmatch(r"([12])[, ]?(\d{3})(?:[.,]0+|-\d\d-\d\d(?:[ t][\d:]+)?)?", text)
    if found:
        first = last = int(found[1] + found[2])
    elif found := re.fullmatch(r"(\d{4})(?: ?(?:-+|to|/|_) ?|\.(?=\d{4}))(\d{4}|\d\d)", text):
        first, last = int(found[1]), int(found[2])
        last = last if last > 99 else first + (last - first) % 100
    else:
        return None
    return (first, last) if 1500 <= first <= last < min(2400, first + 60) else None


@lru_cache(maxsize=256)
def order(cell: str) -> str | None:
    """A birth order as "1" or "5+", or "" for all orders together."""
    if is_total(cell):
        return ""
    text = clean(cell).replace("_", " ")
    for number, word in enumerate(_ORDINALS, 1):
        text = text.replace(word, str(number))
    found = re.fullmatch(
        r"(?:(?:birth )?order ?)?(ge)?([1-9]\d?)(?:\.0|st|nd|rd|th)? ?(\+|p|plus|(?:and|or) \w+)?",
        text,
    )
    return found and found[2] + ("+" if found[1] or found[3] else "")


@lru_cache(maxsize=4096)
def role(cell: str) -> tuple[str, str]:
    """What a column of this name holds, and for which birth order ("" for all)."""
    text = clean(cell)
    if "%" in text:
        return "percent", ""
    found = re.fullmatch(
        r"(asfr|cpfr|births|b|rate|f|)[ _]?((?:(?:birth )?order[ _]?)?\d ?(?:\+|p|plus)?)", text
    )
    if found and (number := order(found[2])):
        return role(found[1] or "rate")[0], number
    for name in (plain(text), plain(re.sub(r"[(\[].*", "", text))):
        for kind, pattern in _ROLES.items():
            if re.fullmatch(pattern, name):
                return kind, ""
    return "", ""
