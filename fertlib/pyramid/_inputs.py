"""One pyramid or many, as checked arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fertlib._base._notes import note
from fertlib._base._validate import Floats, numbers
from fertlib.errors import InputError
from fertlib.measures._ages import bounds, counts_table, regroup

Women = pd.Series | Sequence[float] | Floats
Each = float | pd.Series

EDGES = np.arange(15.0, 51, 5)
# No TFR below 20, the upper end of bTFR's prior, leaves more young children for each woman.
_MOST_CHILDREN = 20 / 7
# The range of π in the national pyramids to which Hauer and Schmertmann fitted xTFR.
_USUAL_PRIME = 0.22, 0.35
# The UN's national TFRs all lie well inside this range.
_USUAL_TFR = 0.5, 10
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Pyramids:
    """`women` is seven ages by pyramids. `labels` is None for a single pyramid."""

    children: Floats
    women: Floats
    q5: Floats
    labels: pd.Index | None

    @property
    def prime(self) -> Floats:
        """π, the share of the women who are aged 25-34."""
        return np.asarray(self.women[2:4].sum(axis=0) / self.women.sum(axis=0))

    def note_doubts(self, estimates: Floats) -> None:
        low, high = _USUAL_PRIME
        if (odd := np.isfinite(estimates) & ((self.prime < low) | (self.prime > high))).any():
            shares = self._list(self.prime, odd, ".1%")
            note(
                f"The share of women aged 15-49 who are 25-34 is {shares}. The estimators were "
                f"built on shares of {low:.0%} to {high:.0%}, and are less sure outside them, "
                "above all where migrants live apart from their children."
            )
        low, high = _USUAL_TFR
        if (odd := (estimates < low) | (estimates > high)).any():
            note(
                f"The estimated TFR is {self._list(estimates, odd, '.2f')}, outside the range of "
                "any country. The counts may be very small, or the children may not be those of "
                "the women counted."
            )

    def _list(self, values: Floats, picked: NDArray[np.bool_], form: str) -> str:
        if self.labels is None:
            return format(values[0], form)
        pairs = zip(values[picked], self.labels[picked], strict=True)
        named = [f"{value:{form}} in {label}" for value, label in pairs]
        more = len(named) - _MOST_NAMED
        return ", ".join(named[:_MOST_NAMED]) + (f" (and {more} more)" if more > 0 else "")

    def result(self, values: Floats, name: str) -> Each:
        self.note_doubts(values)
        if self.labels is None:
            return float(values[0])
        return pd.Series(values, index=self.labels, name=name)


def pyramids(children: Each, women: Women | pd.DataFrame, q5: Each) -> Pyramids:
    counts = women_by_age(women)
    labels = women.columns if isinstance(women, pd.DataFrame) else None
    young, dying = _each("children", children, labels), _each("q5", q5, labels)
    if (dying >= 1).any():
        raise InputError("q5 must be a probability below 1: divide deaths per 1,000 by 1000.")
    if (young > _MOST_CHILDREN * counts.sum(axis=0)).any():
        raise InputError(
            "There are too many children for the women: the TFR would be over 20. Count children "
            "aged 0-4, in the same units as the women."
        )
    return Pyramids(young, counts, dying, labels)


def women_by_age(women: Women | pd.DataFrame) -> Floats:
    """Seven rows, for ages 15-19 to 45-49, and a column for each pyramid."""
    if isinstance(women, pd.Series | pd.DataFrame) and not _unlabelled(women.index):
        table = counts_table("women", women)
        old = bounds(table.index)
        counts = regroup("women", table.to_numpy(), old, EDGES)
        if not np.isin(EDGES, old).all():
            raise InputError("The age groups of women must add up to 15-19, 20-24 … 45-49.")
    else:
        counts = numbers("women", women, at_least=0, missing=True)
        if counts.shape != (7,) and not isinstance(women, pd.DataFrame):
            raise InputError("women must be seven counts, for ages 15-19 to 45-49, or be by age.")
        counts = counts.reshape(7, -1)
    if (counts.sum(axis=0) == 0).any():
        raise InputError("A pyramid has no women aged 15 to 49.")
    return counts


def _unlabelled(index: pd.Index) -> bool:
    return len(index) == 7 and index.tolist() == list(range(7))


def _each(name: str, given: Each, labels: pd.Index | None) -> Floats:
    if isinstance(given, pd.Series) and labels is not None and not given.index.equals(labels):
        if given.index.has_duplicates or not labels.isin(given.index).all():
            raise InputError(f"{name} must have one value for each column of women.")
        given = given.reindex(labels)
    values = numbers(name, given, at_least=0, missing=True)
    if labels is None and values.ndim:
        raise InputError(f"{name} must be one number. For many pyramids, give women as a table.")
    count = 1 if labels is None else len(labels)
    if values.shape not in [(), (count,)]:
        raise InputError(f"{name} must have one value for each column of women.")
    return np.broadcast_to(values, count)
