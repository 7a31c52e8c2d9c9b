"""Finding a table's header, and which way its ages and years run."""

from dataclasses import dataclass, field
from itertools import pairwise

from fertlib._base._names import unknown
from fertlib._readers import _labels as labels
from fertlib._readers._labels import Age, Period, listing
from fertlib._readers._numbers import is_missing, is_number
from fertlib._readers._options import Options
from fertlib._readers._sheets import Row, Sheet
from fertlib.errors import InputError


@dataclass(frozen=True)
class Layout:
    """A header. Ages are either down the column `age` or across `ages`, and so are years."""

    line: int
    names: list[str]
    age: int | None
    year: int | None
    ages: dict[int, Age] = field(default_factory=dict)
    years: dict[int, Period] = field(default_factory=dict)

    def columns(self, *roles: str) -> list[int]:
        """The columns that have one of these roles, apart from those of ages and years."""
        taken = {self.age, self.year, *self.ages, *self.years}
        return [
            column
            for column, name in enumerate(self.names)
            if column not in taken and labels.role(name)[0] in roles
        ]

    def labelled(self, cells: list[str]) -> bool:
        """Whether a row has the age of a row of data, or the year where ages run across."""
        if self.age is not None:
            return labels.age(cell(cells, self.age)) is not None
        return labels.period(cell(cells, self.year)) is not None


def cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def is_packed(names: list[str]) -> bool:
    """Whether the first cell holds several columns, as Eurostat's "unit,age,geo\\time" does."""
    return "," in names[0] and "\\time" in names[0].lower()


def find(sheet: Sheet) -> Layout | None:
    """The last row that reads as a header before the first row of data."""
    head = sheet.head
    best: Layout | None = None
    for position, (line, names) in enumerate(head):
        below = [cells for _, cells in head[position + 1 :]]
        if best and best.labelled(names):
            # A lone "Age" may only be a heading above the row of ages.
            wide = _read(line, names, below) if best.year is None and not best.years else None
            return wide if wide and wide.ages else best
        if is_packed(names):
            packed = [*names[0].rpartition("\\")[0].split(","), *names[1:]]
            return _read(line, packed, [[*row[0].split(","), *row[1:]] for row in below])
        if best and any(is_number(n) and not (labels.period(n) or labels.age(n)) for n in names):
            continue  # Not a better header, but a row of data with a faulty label.
        # R writes no name above its column of row names.
        for header in (names, ["", *names]):
            exact = sheet.separator.startswith(" ") or header is not names
            rows = [row for row in below if not exact or len(row) == len(header)]
            if layout := _read(line, header, rows):
                best = layout
                break
    return best


def in_workbook(
    name: str, sheets: list[Sheet], wanted: str | None, notes: list[str]
) -> tuple[Sheet, Layout | None]:
    """The worksheet that was asked for, or the only one with a table, or the UN's estimates."""
    if wanted is not None:
        named = [s for s in sheets if s.title.casefold() == labels.typed(wanted).casefold()]
        if not named:
            raise unknown("sheet", wanted, [sheet.title for sheet in sheets])
        sheets = named
    sheets = [sheet for sheet in sheets if sheet.head]
    if not sheets:
        raise InputError(f"{name} is empty. Download or save it again.")
    tables = [(sheet, layout) for sheet in sheets if (layout := find(sheet))]
    if len(tables) < 2:
        return tables[0] if tables else (sheets[0], None)
    for sheet, layout in tables:
        if sheet.title.casefold() == "estimates":
            notes.append(f"Only the sheet {sheet.title} of {name} was read.")
            return sheet, layout
    raise InputError(
        f"{name} has tables on several sheets ({listing(s.title for s, _ in tables)}). "
        "Save one as a file of its own, or choose it with sheet (--sheet)."
    )


def of_matrix(name: str, sheets: list[Sheet], options: Options) -> tuple[Sheet, Layout]:
    """A bare block of numbers, given the labels that `options` says it has."""
    blocks = [sheet for sheet in sheets if sheet.head and _numeric(sheet.head[0][1])]
    if not blocks and sheets and len(sheets[0].head) == 1:
        raise InputError(f"{name} has only one line, and no rows of data. Save it again.")
    if not blocks:
        _refuse_unreadable_ages(name, sheets)
        raise InputError(
            f"{name} has no table by age and year. It needs a header such as 'year,age,rate', or "
            "ages down and years across, with rows of numbers below."
        )
    cure = "Add the years as a first row and the ages as a first column"
    if options.first_age is None or options.first_year is None:
        raise InputError(
            f"{name} has numbers but no header. {cure}, or give first_age and first_year "
            "(--first-age, --first-year)."
        )
    block, first_age, first_year = blocks[0], int(options.first_age), int(options.first_year)
    rows: list[Row] = []
    for line, cells in block.rows(1):
        if any(map(str.strip, cells)):
            rows.append((line, [str(first_age + len(rows)), *cells]))
        if first_age + len(rows) > 66:
            break
    # Seven to nine rows are surely five-year groups, and sixty are surely years.
    if first_age + len(rows) > 66 or (7 <= len(rows) <= 9 and first_age % 5 == 0):
        raise InputError(f"The rows of {name} are not single ages from {first_age}. {cure}.")
    if all(cells[1].strip() == cells[0] for _, cells in rows):
        raise InputError(f"The first column of {name} holds ages. Add the years as a first row.")
    years = [first_year + step for step in range(len(rows[0][1]) - 1)]
    across = {column: (year, year) for column, year in enumerate(years, 1)}
    sheet = Sheet(lambda _: iter(rows), [], block.separator)
    return sheet, Layout(0, ["age", *map(str, years)], 0, None, years=across)


def _refuse_unreadable_ages(name: str, sheets: list[Sheet]) -> None:
    for sheet in sheets:
        for (_, names), (line, cells) in pairwise(sheet.head):
            for heading, text in zip(names, cells, strict=False):
                if labels.role(heading)[0] == "age" and not text.isascii() and not labels.age(text):
                    raise InputError(
                        f"{name}, line {line}: {labels.printable(text)!r} is not an age such as "
                        "15-19. If it looks garbled, save the file as UTF-8 CSV."
                    )


def _numeric(cells: list[str]) -> bool:
    return any(map(is_number, cells)) and all(is_number(c) or is_missing(c) for c in cells)


def _read(line: int, names: list[str], rows: list[list[str]]) -> Layout | None:
    if len(names) < 2:
        return None
    roles = [labels.role(name)[0] for name in names]
    age = next((c for c, role in enumerate(roles) if role == "age" and _ages(rows, c)), None)
    year = next((c for c, role in enumerate(roles) if role == "year" and _years(rows, c)), None)
    if age is not None and year is not None:
        return Layout(line, names, age, year)
    years = {c: found for c, name in enumerate(names) if (found := labels.period(name))}
    ages = {c: group for c, name in enumerate(names) if (group := labels.age(name))}
    if len(ages) > len(years) and years.keys() <= ages.keys():
        years = {}  # The only dates are age groups that a spreadsheet has mistaken.
    if years:
        if age is None:
            age = next((c for c in _unnamed(names, min(years)) if _ages(rows, c, 9)), None)
        if age is not None and any(is_number(cell(row, c)) for row in rows for c in years):
            return Layout(line, names, age, None, years=years)
    if len(ages) > 1 and not years and max(group.last for group in ages.values()) > 9:
        if year is None:
            year = next((c for c in _unnamed(names, min(ages)) if _years(rows, c)), None)
        if year is not None:
            return Layout(line, names, None, year, ages=ages)
    return None if age is None else Layout(line, names, age, None)


def _unnamed(names: list[str], end: int) -> list[int]:
    """The columns left of the values that could label the rows, nearest first."""
    return [
        column
        for column in reversed(range(end))
        if not is_number(names[column])
        and labels.role(names[column])[0] in ("", "age", "year", "cohort", "rate")
    ]


def _ages(rows: list[list[str]], column: int, least: int = 0) -> bool:
    found = [age for row in rows if (age := labels.age(cell(row, column)))]
    return bool(found) and min(age.last for age in found) >= least


def _years(rows: list[list[str]], column: int) -> bool:
    return any(labels.period(cell(row, column)) for row in rows)
