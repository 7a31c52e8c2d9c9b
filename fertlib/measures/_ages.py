"""Counts by age: checking them, and moving them from one age grouping to another."""

import numpy as np
import pandas as pd
import scipy

from fertlib._base._validate import Floats, numbers, whole_labels, widths
from fertlib.errors import InputError

OLDEST = 130


def counts_table(name: str, counts: object) -> pd.DataFrame:
    """A checked float copy of counts by age, sorted by age. A Series becomes one column."""
    if isinstance(counts, pd.Series):
        counts = counts.to_frame(0)
    if not isinstance(counts, pd.DataFrame) or counts.empty:
        raise InputError(f"{name} must be a pandas Series or DataFrame of counts, indexed by age.")
    ages = whole_labels(counts.index, "age")
    if ages.min() < 0 or ages.max() > OLDEST:
        raise InputError(
            f"The index of {name} must hold ages, but it runs from {ages.min()} to {ages.max()}."
        )
    values = numbers(name, counts.to_numpy(), at_least=0, missing=True)
    table = pd.DataFrame(values, index=ages, columns=counts.columns)
    return table if ages.is_monotonic_increasing else table.sort_index()


def bounds(ages: pd.Index) -> Floats:
    """The lower bound of each age group, and the upper bound of the last."""
    return np.append(ages.to_numpy(dtype=float), ages[-1] + widths(ages)[-1])


def regroup(name: str, counts: Floats, old: Floats, new: Floats) -> Floats:
    """Rows of counts between the bounds `old`, as totals between the bounds `new`.

    Groups that nest are added up exactly. A group is split along a monotone cubic through the
    cumulated counts. A total that touches a missing count is missing.
    """
    if new[0] < old[0] or new[-1] > old[-1]:
        raise InputError(
            f"{name} covers ages {old[0]:g} to {old[-1] - 1:g}, but ages {new[0]:g} to "
            f"{new[-1] - 1:g} are needed."
        )
    overlaps = (new[:-1, None] < old[1:]) & (new[1:, None] > old[:-1])
    known = np.nan_to_num(counts)
    if np.isin(new, old).all():
        totals = overlaps @ known
    else:
        cumulated = np.tri(len(old), len(counts), -1) @ known
        totals = np.diff(scipy.interpolate.PchipInterpolator(old, cumulated)(new), axis=0)
    return np.where(overlaps @ np.isnan(counts), np.nan, np.maximum(totals, 0))
