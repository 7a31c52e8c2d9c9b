"""A cohort whose targets do not change: its fertility by duration and by age."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._notes import note
from fertlib._base._validate import number, numbers, whole_labels
from fertlib.errors import InputError
from fertlib.heterogeneous._distribution import Shares, axis, distribution, label, yearly_rate

_STARTS_PER_YEAR = 100
_STERILE_AGE = 50
_FEW_BIRTHS = 0.01


def duration_schedule(
    shares: Shares, durations: ArrayLike, *, birth_rate: float = 0.3
) -> pd.DataFrame:
    """A cohort at each exact duration x, in years since childbearing began (Lee 2023).

    `birth_rate` is m, in births per year to a woman who wants more. The columns are:

    - `nonterminators`: p(x) = F(mx), the share who want more than the mx children they have;
    - `fertility`: g(x) = m F(mx), in births per woman-year;
    - `children`: C(x), the mean number of children so far;
    - `still_wanted`: A(x) = D − C(x), the mean number still wanted.

    No span applies here, so ask only for durations at which women can still bear children.
    """
    targets = distribution(shares)
    m = yearly_rate("birth_rate", birth_rate)
    borne = m * axis("durations", durations, at_least=0)
    wanting, children = targets.more_than(borne), targets.capped_mean(borne)
    columns = {
        "nonterminators": wanting,
        "fertility": m * wanting,
        "children": children,
        "still_wanted": np.maximum(targets.mean - children, 0),
    }
    return pd.DataFrame(columns, index=label(durations, "duration"))


def age_schedule(
    initiation: pd.Series, shares: Shares, *, birth_rate: float = 0.3, span: float = 20
) -> pd.Series:
    """Births per woman-year by single year of age: the convolution ∫ i(a − x) g(x) dx.

    `initiation` is i: the share of all women who begin childbearing at each single year of age,
    evenly within that year. It sums to less than 1 if some never begin. Each woman then follows
    `duration_schedule` for `span` years (β), whatever her age (Lee 2023). The span stands for the
    end of fecundity, so there is a `DataNote` if more than 1% of births come at age 50 or over.
    """
    targets = distribution(shares)
    m, span = yearly_rate("birth_rate", birth_rate), number("span", span, above=0, at_most=100)
    if not isinstance(initiation, pd.Series) or initiation.empty:
        raise InputError("initiation must be a pandas Series of shares by single year of age.")
    ages = whole_labels(initiation.index, "age")
    starting = numbers("Each share who begin", initiation, at_least=0)
    if (np.diff(ages) != 1).any():
        raise InputError("initiation must be by single years of age, in order and without gaps.")
    if starting.sum() > 1 + 1e-6:
        raise InputError(f"The shares who begin must sum to 1 at most, not {starting.sum():g}.")
    within_year = (np.arange(_STARTS_PER_YEAR) + 0.5) / _STARTS_PER_YEAR
    durations = np.arange(np.ceil(span) + 2)[:, None] - within_year
    children = targets.capped_mean(m * durations.clip(0, span)).mean(axis=1)
    rates = np.convolve(starting, np.diff(children))
    index = pd.RangeIndex(ages[0], ages[0] + len(rates), name="age")
    late = rates[index >= _STERILE_AGE].sum()
    if late > _FEW_BIRTHS * rates.sum():
        note(
            f"{late / rates.sum():.0%} of these births come at age {_STERILE_AGE} or over, because "
            f"the model gives every woman {span:g} fertile years, however late she begins."
        )
    return pd.Series(rates, index, name="rate")
