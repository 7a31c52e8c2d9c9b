"""What a user may say about a file that the file does not say itself."""

import os
from dataclasses import dataclass
from typing import Literal, get_args

from fertlib._base._names import unknown
from fertlib._base._validate import whole

PathName = str | os.PathLike[str]
Units = Literal["per_woman", "per_1000"]


@dataclass(frozen=True)
class Options:
    """The keywords of `read_rates`."""

    units: Units | None = None
    first_age: int | None = None
    first_year: int | None = None
    exposures: PathName | None = None
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.units not in (None, *get_args(Units)):
            raise unknown("units", self.units, get_args(Units))
        for name, value, least, most in [
            ("first_age", self.first_age, 0, 60),
            ("first_year", self.first_year, 1500, 2399),
        ]:
            if value is not None:
                whole(name, value, at_least=least, at_most=most)
