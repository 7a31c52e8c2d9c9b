"""What the chapter says about the United States, and about its Figure 2.1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from fertlib import (
    cohort_shift,
    datasets,
    ledger,
    lexis,
    measures,
    moving_target,
    period_shift,
    ryder,
)
from fertlib.datasets import Selection
from fertlib.ledger._evidence import Evidence
from fertlib.ledger._judge import Checks, Found

_REPLACEMENT = 2.1
# The UN's age pattern is frozen in later years.
_LAST_MEASURED = 2019
# The years of the 1970s in which the TFR was below replacement.
_BUST = slice(1972, 1979)
_PER_CENT = "{:.0f}%"


@dataclass(frozen=True, eq=False)
class _Figure:
    """The four panels, from rates that stop in 2010, by the methods that the text describes."""

    rates: pd.DataFrame
    tfr: pd.Series
    target: pd.Series
    star: pd.Series
    dagger: pd.Series
    has_orders: bool
    has_single_ages: bool


def _target(rates: pd.DataFrame) -> pd.Series:
    """D as the figure has it: from the 25th birthday to the 35th, with C at each birthday."""
    ages = list(range(25, 35))
    return moving_target.implied_target(rates, ages=ages) - rates.loc[ages].mean() / 2


@lru_cache(maxsize=1)
def _figure(chosen: Selection) -> _Figure:
    rates = chosen.single_years.loc[:, :2010]
    orders = {k: lexis.graduate(v).loc[:, :2010] for k, v in (chosen.by_order or {}).items()}
    star = period_shift.adjusted_tfr(orders) if orders else None
    has_orders = star is not None and bool(star.reindex(range(1970, 2010)).notna().all())
    if star is None or not has_orders:
        star = period_shift.adjusted_tfr(rates)
    target, dagger = _target(rates), cohort_shift.adjusted_tfr(rates)
    has_single_ages = len(chosen.rates) == len(rates)
    return _Figure(rates, measures.tfr(rates), target, star, dagger, has_orders, has_single_ages)


CHECKS: Checks = {}


def _row(
    key: str, *, by_order: bool = False, single_ages: bool = False, shown: str = "{:.2f}"
) -> Callable[[Callable[[_Figure], Found]], None]:
    """Register a check. Rates that lack what it needs give no verdict, for or against."""

    def judged(check: Callable[[_Figure], Found], evidence: Evidence) -> Found:
        figure = _figure(evidence.country("USA", range(1950, 2011)))
        found = check(figure)
        if by_order and not figure.has_orders:
            need = "Needs rates by birth order, as the authors used. For all births together"
        elif single_ages and not figure.has_single_ages:
            need = "Needs single ages, as graduating blurs so small a gap. From age groups"
        else:
            return found
        value = found.value
        result = shown.format(value) if isinstance(value, float) else "yes" if value else "no"
        return Found(None, note=f"{need}: {result}. {found.note}".strip())

    def register(check: Callable[[_Figure], Found]) -> None:
        CHECKS[key] = partial(judged, check)

    return register


def _from_to(series: pd.Series, first: int, last: int) -> str:
    return f"from {series[first]:.2f} in {first} to {series[last]:.2f} in {last}"


def _lowest(series: pd.Series) -> int:
    return int(series.index[int(series.argmin())])


def _falls(series: pd.Series, first: int, last: int) -> bool:
    return bool((series.loc[first:last].diff().dropna() < 0).all())


def _roughness(series: pd.Series, first: int = 1970) -> float:
    """The mean size of the yearly change."""
    return float(series.loc[first:2009].diff().abs().mean())


def _translated(f: _Figure, first: int, last: int) -> pd.DataFrame:
    """The cohorts whose mean age fell in the years, with the TFR's excess over theirs."""
    cohorts = ryder.period_from_cohort(f.rates).dropna()
    cohorts = cohorts[cohorts["year"].between(first, last + 1)].copy()
    period = np.interp(cohorts["year"], f.tfr.index, f.tfr)
    cohorts["excess"] = 100 * (period / lexis.completed(f.rates)["tfr"][cohorts.index] - 1)
    return cohorts


def _ryder_row(key: str, column: str, first: int, last: int, sign: int = 1) -> None:
    @_row(key)
    def _(f: _Figure) -> Found:
        found = sign * _translated(f, first, last)[column]
        return Found(found.mean(), note=f"Mean of cohorts {found.index[0]} to {found.index[-1]}.")


_ryder_row("boom-pace", "pace", 1946, 1964, sign=-1)
_ryder_row("boom-excess", "excess", 1946, 1964)
_ryder_row("recent-pace", "pace", 1970, 2010)
_ryder_row("recent-excess", "excess", 1970, 2010, sign=-1)


def _periods_vary_more(_: Evidence) -> Found:
    # One graduation for all: each column is a country's year.
    groups = [
        datasets.fertility(code).loc[:, :_LAST_MEASURED] for code in datasets.countries().index
    ]
    side_by_side = pd.DataFrame(np.hstack(groups), index=groups[0].index)
    rates = lexis.graduate(side_by_side).loc[15:49].to_numpy().reshape(35, len(groups), -1)
    count = rates.shape[2] - 34
    cohort = np.sum([rates[age, :, age : age + count] for age in range(35)], axis=0)
    period = rates.sum(axis=0)[:, 13 : 13 + count]
    more = int((period.std(axis=1) > cohort.std(axis=1)).sum())
    return Found(100 * more / len(groups), note=f"It holds in {more} of {len(groups)}.")


CHECKS["periods-vary-more"] = _periods_vary_more


def _against_curve(ours: pd.Series, column: str) -> Found:
    """The largest distance from one of the curves that Figure 2.1 draws."""
    gap = (ours - ledger.printed("goldstein_cassidy_figure2_1")[column]).dropna().abs()
    note = f"The gap is largest in {gap.idxmax()}, and averages {gap.mean():.3f}."
    return Found(gap.max(), note=note)


_row("curve-tfr")(lambda f: _against_curve(measures.tfr(f.rates.loc[15:44]), "tfr"))
_row("curve-target")(lambda f: _against_curve(f.target, "target"))
_row("curve-star", by_order=True)(lambda f: _against_curve(f.star, "tfr_star"))


def _dagger_curve(evidence: Evidence) -> Found:
    # The figure has a TFR* for 2010, so its rates reach 2011.
    rates = evidence.country("USA", range(1950, 2011)).single_years.loc[:, :2011]
    iterated, peak = (
        _against_curve(cohort_shift.adjusted_tfr(rates, normalize=way), "tfr_dagger")
        for way in ("iterate", "peak")
    )
    return Found(
        iterated.value,
        note=f"{iterated.note} With the appendix’s peaks the largest is {peak.value:.3f}.",
    )


CHECKS["curve-dagger"] = _dagger_curve


@_row("rapid-fall")
def _(f: _Figure) -> Found:
    first = _lowest(f.tfr.loc[1970:].diff(3)) - 3
    return Found(first, note=f"It fell {_from_to(f.tfr, first, first + 3)}.")


@_row("bust-began")
def _(f: _Figure) -> Found:
    year = _lowest(f.tfr.loc[1955:1969].diff())
    return Found(year, note=f"The peak itself was in {f.tfr.loc[1950:].idxmax()}.")


@_row("stayed-low")
def _(f: _Figure) -> Found:
    low = f.tfr.loc[1972:1989]
    return Found(low.max(), note=f"It averaged {low.mean():.2f}.")


@_row("upswing")
def _(f: _Figure) -> Found:
    year = _lowest(-f.tfr.loc[1970:].diff())
    return Found(year, note=f"It rose {_from_to(f.tfr, 1986, 1990)}.")


@_row("dip")
def _(f: _Figure) -> Found:
    return Found(_falls(f.tfr, 1990, 1993), note=f"It went {_from_to(f.tfr, 1990, 1993)}.")


@_row("slight-rise")
def _(f: _Figure) -> Found:
    low = _lowest(f.tfr.loc[1990:2007])
    return Found(
        f.tfr[1993] < f.tfr[2000] < f.tfr[2007],
        note=f"The rise began only after {low}: {_from_to(f.tfr, low, 2007)}.",
    )


@_row("recession")
def _(f: _Figure) -> Found:
    return Found(_falls(f.tfr, 2007, 2010), note=f"It went {_from_to(f.tfr, 2007, 2010)}.")


@_row("target-simpler")
def _(f: _Figure) -> Found:
    target, tfr = (s.loc[1970:].diff().diff().abs().mean() for s in (f.target, f.tfr))
    return Found(target < tfr, note=f"It changes by {target:.3f} on average, against {tfr:.3f}.")


@_row("target-falls")
def _(f: _Figure) -> Found:
    return Found(_falls(f.target, 1970, 1980), note=f"It went {_from_to(f.target, 1970, 1980)}.")


@_row("target-stable")
def _(f: _Figure) -> Found:
    calm = f.target.loc[1980:2007]
    return Found(
        100 * (calm.max() - calm.min()) / (f.target[1970] - f.target[1980]),
        note=f"It stayed between {calm.min():.2f} and {calm.max():.2f}.",
    )


@_row("target-levels-off")
def _(f: _Figure) -> Found:
    return Found(_lowest(f.target.loc[1970:2007]))


@_row("target-keeps-tfr-low")
def _(f: _Figure) -> Found:
    explained = ((f.target.diff() < 0) & (f.tfr < f.target)).loc[1970:1989]
    first_miss = (
        "" if explained.all() else f"On these rates it first fails in {explained.idxmin()}."
    )
    return Found(100 * explained.mean(), note=first_miss)


@_row("trough-first")
def _(f: _Figure) -> Found:
    tfr, target = (_lowest(s.loc[1970:]) for s in (f.tfr, f.target))
    return Found("before" if tfr < target else "after", note=f"The TFR in {tfr}, D in {target}.")


@_row("target-below-from")
def _(f: _Figure) -> Found:
    gap = (f.tfr - f.target).loc[1970:2007]
    return Found(
        int(gap.index[gap <= 0].max()) + 1,
        note=f"In 1980 D is {f.target[1980]:.2f} and the TFR {f.tfr[1980]:.2f}. "
        f"From 1990 to 2007 D is {gap.loc[1990:].mean():.2f} below on average.",
    )


@_row("star-in-bust", by_order=True)
def _(f: _Figure) -> Found:
    tfr = f.tfr.loc[_BUST].mean()
    return Found(f.star.loc[_BUST].mean(), note=f"The TFR averaged {tfr:.2f}.")


@_row("star-explains-shortfall", by_order=True, shown=_PER_CENT)
def _(f: _Figure) -> Found:
    tfr, star = (s.loc[1972:1989].mean() for s in (f.tfr, f.star))
    return Found(100 * (star - tfr) / (_REPLACEMENT - tfr), note=f"TFR* averages {star:.2f}.")


@_row("star-high", by_order=True)
def _(f: _Figure) -> Found:
    nineties = f.star.loc[1990:1999]
    return Found(nineties.max(), note=f"Reached in {nineties.idxmax()}.")


@_row("star-erratic", by_order=True)
def _(f: _Figure) -> Found:
    star, tfr = _roughness(f.star, 2000), _roughness(f.tfr, 2000)
    return Found(star > tfr, note=f"It moves {star:.3f} a year, against {tfr:.3f}.")


@_row("dagger-smoother", by_order=True)
def _(f: _Figure) -> Found:
    dagger, star = _roughness(f.dagger), _roughness(f.star)
    return Found(dagger < star, note=f"It moves {dagger:.3f} a year, against {star:.3f}.")


@_row("dagger-between", by_order=True)
def _(f: _Figure) -> Found:
    between = f.dagger.between(f.tfr, f.star).loc[_BUST]
    tfr, dagger, star = (s.loc[_BUST].mean() for s in (f.tfr, f.dagger, f.star))
    return Found(tfr < dagger < star, note=f"It does in {between.sum()} of the 8 single years.")


@_row("dagger-tracks")
def _(f: _Figure) -> Found:
    return Found(f.dagger.loc[1970:].diff().corr(f.tfr.loc[1970:].diff()))


@_row("dagger-gain")
def _(f: _Figure) -> Found:
    return Found(f.dagger[2010] - f.tfr[2010])


def _postponed(f: _Figure, adjusted: pd.Series, last: int) -> Found:
    """The share of the TFR's fall since 2007 that an adjustment removes."""
    kept = (adjusted[2007] - adjusted[last]) / (f.tfr[2007] - f.tfr[last])
    return Found(100 * (1 - kept), note=f"It went {_from_to(adjusted, 2007, last)}.")


_row("dagger-recession")(lambda f: _postponed(f, f.dagger, 2010))
_row("star-recession", by_order=True, shown=_PER_CENT)(lambda f: _postponed(f, f.star, 2009))


@_row("target-recession")
def _(f: _Figure) -> Found:
    return Found(_falls(f.target, 2007, 2010), note=f"It went {_from_to(f.target, 2007, 2010)}.")


@_row("star-high-demand", by_order=True)
def _(f: _Figure) -> Found:
    return Found(f.star.loc[1990:1999].mean())


@_row("dagger-shrinks", single_ages=True)
def _(f: _Figure) -> Found:
    gap = f.dagger - f.tfr
    before, after = gap.loc[1980:1989].mean(), gap.loc[1990:1999].mean()
    return Found(after < before, note=f"It is {after:.3f}, against {before:.3f}.")


@_row("dagger-converges", single_ages=True, shown=_PER_CENT)
def _(f: _Figure) -> Found:
    gap = f.dagger - f.tfr
    least = _lowest(gap.loc[1990:])
    return Found(
        100 * gap[least] / gap.loc[1980:1989].mean(),
        note=f"The gap is least in {least}, at {gap[least]:.3f}, and is {gap[2010]:.3f} in 2010.",
    )


@_row("boom-and-bust")
def _(f: _Figure) -> Found:
    cohort, period = lexis.completed(f.rates)["tfr"], f.tfr.loc[1950:]
    return Found(
        period.max() > cohort.max() and period.min() < cohort.min(),
        note=f"The TFR ran from {period.max():.2f} to {period.min():.2f}, and the complete "
        f"cohorts from {cohort.max():.2f} to {cohort.min():.2f}.",
    )
