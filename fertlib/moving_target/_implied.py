"""The model's quantities, read from observed rates."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib import lexis
from fertlib._base import _doubts
from fertlib._base._validate import Floats, number, numbers, whole, whole_labels
from fertlib.errors import DataNote, InputError
from fertlib.moving_target._adjustment import Rate, as_schedule
from fertlib.moving_target._targets import as_times

_MOST_SHORTFALL = 0.2


def implied_target(
    rates: pd.DataFrame,
    *,
    rate: Rate = 0.18,
    ages: ArrayLike = range(25, 36),
    first_age: int = 15,
    simulated: bool = False,
) -> pd.Series:
    """The target, in children, that would produce each year's rates under Lee's model.

    D(t) = g(a, t) / λ + C(a, t), averaged over `ages`: Goldstein and Cassidy, Eq 2.16. Here g is
    the birth rate, and C is the cohort's births from `first_age` to the middle of its present age.

    `rate` is λ, per year: a number, a function of age in completed years, or a Series by age in
    which each value holds until the next age. `ages` lists every single age to average over.

    The result has every year of `rates`. A year has no value unless all of its cohorts are
    observed from `first_age` onwards, so by default the first 20 years have none, nor the 20
    after a gap. Age groups are graduated first, with a `DataNote`. `simulated` admits the negative
    rates that the model itself can produce, in a table by single years of age.

    Another `DataNote` names the years that are `doubtful`.
    """
    target, doubts = _implied(rates, rate, ages, first_age, simulated)
    _doubts.report("The implied target", [] if simulated else doubts)
    return target


def doubtful(
    rates: pd.DataFrame, *, rate: Rate = 0.18, ages: ArrayLike = range(25, 36), first_age: int = 15
) -> pd.Series:
    """Whether each year's `implied_target` is not to be trusted, as that function's notes say.

    In the model no cohort overshoots a constant target. So hold a year's rates constant: if the
    target that they imply is short of their TFR by over a fifth, or by over 0.75 of a birth, their
    age pattern does not fit the model at this `rate`. That is usual where families are large or
    births are late. A target of over twice their TFR is doubtful too, and so are the UN's frozen
    years. It gives no notes itself.
    """
    with warnings.catch_warnings(action="ignore", category=DataNote):
        return _doubts.combined(_implied(rates, rate, ages, first_age, False)[1])


def _implied(
    rates: pd.DataFrame, rate: Rate, ages: ArrayLike, first_age: int, simulated: bool
) -> tuple[pd.Series, list[_doubts.Doubt]]:
    table, first = _single_years(rates, first_age, simulated)
    chosen = whole_labels(as_times(ages, "age"), "age").to_numpy()
    if chosen.min() < first:
        raise InputError(f"ages start at {chosen.min()}, which is below first_age, {first}.")
    if chosen.max() > table.index[-1]:
        raise InputError(
            f"The rates end at age {table.index[-1]}, but ages run to {chosen.max()}. "
            "Choose younger ages."
        )
    if isinstance(rate, pd.Series) or callable(rate):
        speed = numbers("rate", as_schedule(rate, "age")(chosen.astype(float)), above=0)
    else:
        speed = np.full(len(chosen), number("rate", rate, above=0))
    values = table.to_numpy()[first - table.index[0] : chosen.max() - table.index[0] + 1]
    wanted = values[chosen - first] / speed[:, None]
    target, steady = (
        pd.Series((wanted + so_far[chosen - first]).mean(axis=0), table.columns, name="target")
        for so_far in (_to_mid_age(values, table.columns), values.cumsum(axis=0) - values / 2)
    )
    borne = table.to_numpy()[first - table.index[0] :].sum(axis=0)
    steady = steady.where(target.notna())
    unreached = (
        "it is over twice what women would bear at these rates, whereas the model has them come "
        "close to their target. The rate of adjustment is too low."
    )
    return target, [
        _overshot(steady, borne, first),
        _doubts.Doubt(steady > 2 * borne, unreached),
        _doubts.frozen(target, table, reach=0),
    ]


def _overshot(steady: pd.Series, borne: Floats, first_age: int) -> _doubts.Doubt:
    """The years whose rates, held constant, give cohorts well over the target that they imply."""
    excess = (borne - steady).fillna(0) - np.minimum(_MOST_SHORTFALL * borne, _doubts.MOST_BIRTHS)
    worst = int(excess.fillna(0).argmax())
    return _doubts.Doubt(
        excess > 0,
        "it is too low, as women go on having children for longer than the model allows at this "
        f"rate of adjustment. Held constant, the rates of {steady.index[worst]} imply a target of "
        f"{steady.iloc[worst]:.2f}, yet would give each woman {borne[worst]:.2f} births "
        f"from age {first_age}.",
    )


def births_so_far(rates: pd.DataFrame, *, first_age: int = 15) -> pd.DataFrame:
    """Observed cumulated fertility C, in births per woman, by single year of age and by year.

    It counts each cohort's births from `first_age` to the middle of its present age, and has no
    value unless all of those ages are observed. Age groups are graduated first, with a `DataNote`.
    """
    table, first = _single_years(rates, first_age, simulated=False)
    table = table.loc[first:]
    return pd.DataFrame(_to_mid_age(table.to_numpy(), table.columns), table.index, table.columns)


def peak_year(series: pd.Series, *, window: int = 1) -> int | None:
    """The year in which a yearly series is highest, or None if the data cannot date its peak.

    A maximum at the edge of the data, or beside a gap, is no peak: the series may be higher where
    it is not seen. An odd `window` first takes a centred moving average over that many years.
    """
    if number("window", window, at_least=1) % 2 != 1:
        raise InputError(f"window must be an odd number of years, not {window:g}.")
    if not isinstance(series, pd.Series):
        raise InputError(f"series must be a pandas Series by year, not a {type(series).__name__}.")
    years = whole_labels(series.index, "year")
    values = pd.Series(numbers("Each value", series.to_numpy(), missing=True), index=years)
    if values.empty:
        return None
    yearly = values.reindex(range(years.min() - 1, years.max() + 2))
    smooth = yearly.rolling(int(window), center=True).mean()
    highest = smooth.index[smooth == smooth.max()]
    if highest.empty or smooth[[*(highest - 1), *(highest + 1)]].isna().any():
        return None
    return int(highest[0])


def _single_years(rates: pd.DataFrame, first_age: int, simulated: bool) -> tuple[pd.DataFrame, int]:
    table = lexis._single_years(rates, simulated=simulated)
    first = whole("first_age", first_age, at_least=0, at_most=table.index[-1])
    if table.index[0] > first:
        raise InputError(
            f"The rates start at age {table.index[0]}, so births from age {first:g} are unknown. "
            f"If there are none before then, pass first_age={table.index[0]}."
        )
    return table, first


def _to_mid_age(values: Floats, years: pd.Index) -> Floats:
    follows = np.diff(years.to_numpy()) == 1
    earlier = np.full(values.shape, np.nan)
    earlier[0] = 0
    for row in range(1, len(values)):
        np.add(earlier[row - 1, :-1], values[row - 1, :-1], out=earlier[row, 1:], where=follows)
    return np.asarray(earlier + values / 2)
