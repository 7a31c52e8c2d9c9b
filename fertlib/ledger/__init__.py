"""Each checkable claim of the sources, beside the value that fertlib computes for it now."""

import csv
import warnings
from importlib import import_module
from pathlib import Path

import pandas as pd

from fertlib._base._names import unknown
from fertlib._base._paths import DATA
from fertlib.errors import DataNote
from fertlib.ledger._evidence import Evidence
from fertlib.ledger._judge import STATUSES, judge

__all__ = ["SOURCES", "STATUSES", "errata", "printed", "table"]

SOURCES = {
    "alexander": "Alexander",
    "lee1980": "Lee (1980)",
    "lee2023": "Lee (2023)",
    "goldstein_cassidy": "Goldstein and Cassidy",
}


def table(source: str = "", *, chapter: str = "", data: str | Path = "") -> pd.DataFrame:
    """The ledger, or the rows of one source (a key of `SOURCES`) or of one chapter.

    Values are computed at each source's own parameters. Rows about a country use the shipped
    rates, or `data` (a file, or a folder or zip of HFD files) if it holds that country.

    The columns are `source`, `place`, `claim`, `printed`, `computed`, `tolerance`, `status`,
    `note` and `chapter`, all as text; `value`, which is `computed` unrounded; and `slip`, the row
    of `errata` that explains a disagreement. `printed` holds no number but the author's. Where we
    turned words or a figure into a number, that is in `tolerance`, as "our reading".
    """
    claims = _rows("claims", source)
    chapters = {claim["chapter"] for _, claim in claims}
    if chapter and chapter not in chapters:
        raise unknown("ledger chapter", chapter, chapters)
    evidence = Evidence(data)
    confirmed = errata()["status"] == "erratum"
    rows = {}
    for key, claim in claims:
        if chapter in ("", claim["chapter"]):
            check = import_module(f"fertlib.ledger._{key}").CHECKS[claim["id"]]
            slip = _slip(key, claim)
            # The sources' own examples may break their models. Such a row says so in its note.
            with warnings.catch_warnings(action="ignore", category=DataNote):
                verdict = judge(claim, check(evidence), confirmed=confirmed.get(slip, False))
            value = verdict.pop("value")
            rows[f"{key}/{claim['id']}"] = {
                "source": SOURCES[key],
                "place": claim["place"],
                "claim": claim["claim"],
                **verdict,
                "chapter": claim["chapter"],
                "value": value,
                "slip": slip,
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("id")


def errata(source: str = "") -> pd.DataFrame:
    """The distinct slips in the sources, or in one of them. A slip may explain many claims.

    `slip` says what is wrong. `status` is "erratum" if the slip is known to be the author's, and
    "unconfirmed" if it may be in our transcription alone. `confirmed` is "original", "own numbers"
    or empty, and `evidence` says how. `conclusion` says whether the author's conclusion survives,
    and `claims` counts the rows of `table` that the slip explains.
    """
    explained = [_slip(key, claim) for key, claim in _rows("claims", "")]
    rows = {
        f"{key}/{row['id']}": row
        | {
            "source": SOURCES[key],
            "status": "erratum" if row["confirmed"] else "unconfirmed",
            "claims": explained.count(f"{key}/{row['id']}"),
        }
        for key, row in _rows("errata", source)
    }
    columns = ["source", "place", "slip", "status", "confirmed", "evidence", "conclusion", "claims"]
    return pd.DataFrame(rows.values(), pd.Index(rows, name="id"), columns)


def printed(name: str) -> pd.DataFrame:
    """One of the sources' tables as printed, such as "lee1980_table5".

    A table with a precision column, such as "lee1980_figure1", holds model-read points of a figure.
    """
    files = {path.stem: path for path in (DATA / "printed").glob("*.csv")}
    if name not in files:
        raise unknown("printed table", name, files)
    return pd.read_csv(files[name], index_col=0)


def _totals(rows: pd.DataFrame) -> str:
    """The number of rows with each status, and of the distinct slips behind them."""
    totals = []
    for status in STATUSES:
        these = rows[rows["status"] == status]
        total = f"{status}: {len(these)}"
        if status in ("erratum", "unconfirmed") and len(these) > 1 and "slip" in these:
            slips = these["slip"].nunique()
            total += f" (from {slips} {'slip' if slips == 1 else 'distinct slips'})"
        totals += [total] if len(these) else []
    return " · ".join(totals)


def _rows(folder: str, source: str) -> list[tuple[str, dict[str, str]]]:
    """The claims or the errata of one source or of all, each with the key of its source."""
    if source and source not in SOURCES:
        raise unknown("source", source, SOURCES)
    rows = []
    for key in [source] if source else SOURCES:
        with (DATA / folder / f"{key}.csv").open(encoding="utf-8", newline="") as file:
            rows += [(key, row) for row in csv.DictReader(file)]
    return rows


def _slip(source: str, claim: dict[str, str]) -> str:
    return (
        f"{source}/{claim['slip']}" if claim["slip"] and "/" not in claim["slip"] else claim["slip"]
    )
