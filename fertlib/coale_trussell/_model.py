"""The model's standards and schedule, and two ways to estimate M and m."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from fertlib._base._notes import note
from fertlib._base._validate import Floats, number, numbers, widths
from fertlib.coale_trussell._fitting import (
    AGES,
    Schedule,
    ScheduleFit,
    covered_rows,
    note_misfit,
    observed_rates,
    omit,
)
from fertlib.errors import InputError
from fertlib.measures._ages import bounds, counts_table, regroup

_NATURAL = np.array([0.36, 0.46, 0.431, 0.396, 0.321, 0.167, 0.024])
_LIMITATION = np.array([0, 0, 0.279, 0.667, 1.042, 1.414, 1.67])
# Beyond this M, wives aged 20-24 would have more than two births in every three years.
_HIGHEST_LEVEL = 1.5
# Below this m, wives aged 45-49 would have over five times the births of natural fertility.
_LOWEST_CONTROL = -1


@dataclass(frozen=True, eq=False)
class Fit(ScheduleFit):
    """The Coale-Trussell model fitted to a schedule, with the diagnostics of `ScheduleFit`.

    - `level` is M, and `control` is m.
    - `log_level_se` and `control_se` are the standard errors of log M and of m.
    - `deviance` is the sum of squares of the log residuals, or the Poisson deviance.
    - `degrees_of_freedom` is the number of groups used, less two.

    An M above 1.5 or an m below −1 is far outside the model, and comes with a `DataNote`. The
    rates of all women often give an m a little below zero, as few of the youngest are married.
    """

    level: float
    control: float
    log_level_se: float
    control_se: float
    deviance: float
    degrees_of_freedom: int


def standard() -> pd.DataFrame:
    """The columns `natural`, n(x), and `limitation`, v(x), as Alexander's lecture prints them.

    Other printings differ a little, and some give v the opposite sign. To use one,
    pass a table of this form, with v positive, as the `standard` of any function here.
    """
    return pd.DataFrame({"natural": _NATURAL, "limitation": _LIMITATION}, index=AGES)


def schedule(
    level: float = 1, control: float = 0, *, standard: pd.DataFrame | None = None
) -> pd.Series:
    """The model's rates, M·n(x)·exp(−m·v(x)), in births per woman-year.

    `level` is M and `control` is m. The defaults give natural fertility.
    """
    ages, natural, limitation = _standard(standard)
    level = number("level", level, at_least=0)
    control = number("control", control, at_least=-100)
    return pd.Series(level * natural * np.exp(-control * limitation), index=ages, name="rate")


def fit(schedule: Schedule, *, standard: pd.DataFrame | None = None) -> Fit:
    """M and m by least squares on log(F/n) = log M − m·v, as in Alexander's lecture.

    `schedule` is one year's Series of rates by age, or the seven rates from 15-19 to 45-49. Other
    groupings are converted, with a `DataNote`. To leave out ages, slice them off:
    ``fit(rates.loc[20:])``.

    A zero has no logarithm, so groups with a zero or missing rate are left out, with a `DataNote`,
    and listed in `omitted`. `fit_poisson` can use zeros. With only two groups the standard errors
    have no value.
    """
    ages, natural, limitation = _standard(standard)
    observed = observed_rates(schedule, ages)
    rows = ages.get_indexer(observed.index)
    natural, design = natural[rows], _design(limitation[rows])
    used = observed.to_numpy() > 0
    _check_slope(design[used], "a rate above zero")
    omitted = omit(observed, used, "a zero or missing rate has no logarithm")
    logs = np.log(observed.to_numpy()[used] / natural[used])
    inverse = np.linalg.inv(design[used].T @ design[used])
    estimates = inverse @ design[used].T @ logs
    squares, free = float(np.sum((logs - design[used] @ estimates) ** 2)), len(logs) - 2
    errors = np.sqrt(np.diag(inverse) * (squares / free if free else np.nan))
    fitted = natural * np.exp(design @ estimates)
    return _result(observed, fitted, omitted, estimates, errors, squares)


def fit_poisson(
    births: pd.Series, exposure: pd.Series, *, standard: pd.DataFrame | None = None
) -> Fit:
    """M and m by maximum likelihood, with births ~ Poisson(exposure·F), after Broström (1985).

    Both are one year's counts by age. Single years are added up into five-year groups. Groups
    count in proportion to their births, and zero births are an ordinary observation. A group with
    no exposure or a missing count is left out, with a `DataNote`.
    """
    ages, natural, limitation = _standard(standard)
    if not isinstance(births, pd.Series) or not isinstance(exposure, pd.Series):
        raise InputError("births and exposure must each be one year's Series, indexed by age.")
    rows = covered_rows(counts_table("births", births).index, ages)
    born, years = _counts("births", births, ages[rows]), _counts("exposure", exposure, ages[rows])
    if (born > years).any():
        raise InputError("There are more births than person-years. Give births first.")
    observed = pd.Series(born / np.where(years > 0, years, np.nan), index=ages[rows])
    natural, design = natural[rows], _design(limitation[rows])
    used = observed.notna().to_numpy()
    _check_slope(design[used & (born > 0)], "births")
    omitted = omit(observed, used, "there is no exposure, or a count is missing")
    born, offset, slope = born[used], (years * natural)[used], -design[used, 1]

    # Given m, M makes total births agree. That leaves one equation: so must their mean v.
    def excess(control: float) -> float:
        weights = scipy.special.softmax(np.log(offset) - control * slope)
        return float((weights - born / born.sum()) @ slope)

    control = scipy.optimize.brentq(excess, -1000, 1000, xtol=1e-13)
    estimates = np.array([np.log(born.sum() / (offset @ np.exp(-control * slope))), control])
    expected = offset * np.exp(design[used] @ estimates)
    errors = np.sqrt(np.diag(np.linalg.inv(design[used].T * expected @ design[used])))
    deviance = 2 * float(scipy.special.kl_div(born, expected).sum())
    fitted = natural * np.exp(design @ estimates)
    return _result(observed, fitted, omitted, estimates, errors, deviance)


def _standard(table: pd.DataFrame | None) -> tuple[pd.Index, Floats, Floats]:
    if table is None:
        return AGES.copy(), _NATURAL, _LIMITATION
    if not isinstance(table, pd.DataFrame) or not {"natural", "limitation"} <= set(table.columns):
        raise InputError("standard must be a table by age with the columns natural and limitation.")
    if (numbers("limitation", table["limitation"]) < 0).any():
        raise InputError("limitation must not be negative. Change its sign: here F falls with m·v.")
    table = counts_table("standard", table[["natural", "limitation"]])
    if (table.index.to_numpy() % 5).any() or (widths(table.index) != 5).any():
        raise InputError("standard must be in five-year age groups, such as 20, 25 … 45.")
    natural = numbers("natural", table["natural"], above=0, at_most=1)
    return table.index, natural, table["limitation"].to_numpy()


def _counts(name: str, counts: pd.Series, ages: pd.Index) -> Floats:
    table = counts_table(name, counts)
    old, new = bounds(table.index), bounds(ages)
    totals = regroup(name, table.to_numpy()[:, 0], old, new)
    if not np.isin(new, old).all():
        raise InputError(f"The age groups of {name} must add up to 15-19, 20-24 and so on.")
    return totals


def _design(limitation: Floats) -> Floats:
    return np.column_stack([np.ones(len(limitation)), -limitation])


def _check_slope(design: Floats, what: str) -> None:
    if len(set(design[:, 1])) < 2:
        raise InputError(f"M and m need {what} in two age groups with different values of v(x).")


def _result(
    observed: pd.Series,
    fitted: Floats,
    omitted: tuple[int, ...],
    estimates: Floats,
    errors: Floats,
    deviance: float,
) -> Fit:
    result = Fit(
        observed=observed.rename("observed"),
        fitted=pd.Series(fitted, index=observed.index, name="fitted"),
        omitted=omitted,
        level=float(np.exp(estimates[0])),
        control=float(estimates[1]),
        log_level_se=float(errors[0]),
        control_se=float(errors[1]),
        deviance=deviance,
        degrees_of_freedom=len(observed) - len(omitted) - 2,
    )
    note_misfit(result, "M and m")
    if result.level > _HIGHEST_LEVEL:
        note(
            f"M is {result.level:.2f}, far above natural fertility, which is 1. Check the units of "
            "the rates, and that they include the younger ages."
        )
    if result.control < _LOWEST_CONTROL:
        note(
            f"m is {result.control:.2f}, far below the 0 of natural fertility. It "
            "reflects late marriage or late childbearing, and is no measure of control."
        )
    return result
