"""Life tables in the layout of the Human Mortality Database."""

import re
import warnings
from itertools import pairwise

import numpy as np
import pandas as pd

from fertlib._base._validate import number
from fertlib._readers import _files, _populations
from fertlib._readers import _labels as labels
from fertlib._readers._numbers import parse
from fertlib._readers._options import Options, PathName
from fertlib._readers._sheets import Row
from fertlib._readers._table import Table
from fertlib.errors import DataNote, InputError

_COLUMNS = ["mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"]
_PERSONS = ["lx", "dx", "Lx", "Tx"]


def read_life_table(
    path: PathName,
    year: int | None = None,
    *,
    country: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """One year's life table from a Human Mortality Database file such as fltper_5x1.txt.

    The index is the lower bound of each age group. The columns are mx, qx, ax, lx, dx, Lx, Tx and
    ex, on a radix of 1. Your own table needs the columns age, lx and Lx, from age 0; the columns
    that it lacks are missing.

    `year` may be left out if the file has only one, and may be any year within a longer period.
    `country`, `sheet` and `encoding` are as in `read_rates`.
    """
    name, document = _files.locate(path)
    if isinstance(document, list):
        raise InputError(
            f"{name} holds several files. Give one life table, such as fltper_5x1.txt."
        )
    table = Table(document, Options(sheet=sheet, encoding=encoding))
    columns = _columns(table)
    everyone = table.populations
    chosen = _populations.choose(name, everyone, labels.typed(country), "") if everyone else None
    rows = _one_year(table, table.rows(chosen), year)
    by_age = {age: row for row in rows if (age := labels.age(row[1][table.layout.age or 0]))}
    ages = sorted(by_age)
    if len({age.first for age in ages}) < len(rows):
        raise InputError(
            f"{name} has duplicate ages in one year. Keep one life table, for females."
        )
    rows = [by_age[age] for age in ages]
    separator = table.sheet.separator
    life = pd.DataFrame(
        {
            key: parse(
                [cells[column] for _, cells in rows],
                separator,
                key in _PERSONS,
                lambda position: table.where(rows[position][0]),
            )
            for key, column in columns.items()
        },
        index=pd.Index([0 if age.kind == "below" else age.first for age in ages], name="age"),
    ).reindex(columns=_COLUMNS)
    if life.index[0] != 0 or not life["lx"].iloc[0] > 0:
        raise InputError(f"{name} has no lx at age 0, so its radix is unknown. Start it at birth.")
    life[_PERSONS] /= life["lx"].iloc[0]
    _check(name, life, ages)
    if re.search(r"\bmales\b|both sexes|\), total", " ".join(table.titles).lower()):
        note = f"{name} is not for females, as the net reproduction ratio needs."
        warnings.warn(note, DataNote, stacklevel=2)
    return life


def _columns(table: Table) -> dict[str, int]:
    names = [re.sub(r"^n|[\W_]", "", name.strip('" ')) for name in table.layout.names]
    lower = [name.lower() for name in names]
    columns = {key: lower.index(key.lower()) for key in _COLUMNS if key.lower() in lower}
    # Only letter case tells lx from Lx. Where that is lost, lx comes first, as in every life table.
    both = [column for column, name in enumerate(lower) if name == "lx"]
    if len(both) != 2 or table.layout.age is None:
        raise InputError(
            f"{table.name} is not a life table: it needs the columns age, lx and Lx, as in the "
            "Human Mortality Database's fltper_5x1.txt."
        )
    columns["lx"], columns["Lx"] = sorted(both, key=lambda column: names[column][0] == "L")
    return columns


def _one_year(table: Table, rows: list[Row], year: int | None) -> list[Row]:
    column = table.layout.year
    if column is None:
        return rows
    periods = [labels.period(cells[column]) or (0, 0) for _, cells in rows]
    known = sorted(set(periods))
    span = labels.spans({y for first, last in known for y in range(first, last + 1)})
    if year is None and len(known) > 1:
        raise InputError(f"{table.name} has life tables for {span}. Choose one with year.")
    if year is not None:
        known = [(a, b) for a, b in known if a <= number("year", year) <= b]
    if not known:
        raise InputError(f"{table.name} has no life table for {year}, only for {span}.")
    return [row for row, period in zip(rows, periods, strict=True) if period == known[-1]]


def _check(name: str, life: pd.DataFrame, ages: list[labels.Age]) -> None:
    if (life < 0).any(axis=None) or (life["lx"].diff() > 0).any():
        raise InputError(f"{name} has a negative value, or survivors (lx) that rise with age.")
    width = np.diff(life.index)
    lived, alive = life["Lx"].to_numpy()[:-1], life["lx"].to_numpy()
    # Years lived lie between those of the survivors at either end. The margin allows for rounding.
    wrong = (lived > width * (alive[:-1] + 0.002)) | (lived < width * (alive[1:] - 0.002))
    wrong |= [a.kind == "range" and a.last + 1 < b.first for a, b in pairwise(ages)]
    if wrong.any():
        raise InputError(
            f"In {name}, Lx at age {life.index[wrong.argmax()]} does not fit lx and the width of "
            "the age group. Check for a skipped row or a mistyped number."
        )
