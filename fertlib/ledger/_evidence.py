"""The rates on which claims about a country are checked."""

from functools import cache
from pathlib import Path

from fertlib import datasets


class Evidence:
    """The reader's data for the countries that it holds, and the shipped rates for the rest."""

    def __init__(self, data: str | Path) -> None:
        self._data = data
        self._held = datasets.populations(data) if data else []
        self._load = cache(datasets.load)  # For this ledger only, as the file may change.

    def country(self, code: str, years: range = range(0)) -> datasets.Selection:
        """The rates of a country. The reader's are used only if they cover `years` in full."""
        if code in self._held:
            own = self._load(code, self._data)
            if own.rates.reindex(columns=years).notna().to_numpy().all():
                return own
        return self._load(code)
