"""The baseline that fits a surface best, once its shifts and quantum are known."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from fertlib._base import _doubts
from fertlib._base._validate import Floats
from fertlib._shifts import tables
from fertlib._shifts.tables import ByOrder
from fertlib.errors import InputError

# Years of age between knots. From 1 to 3, the Dutch errors change by about 1% at most.
_KNOT_SPACING = 2.0


@dataclass(frozen=True, eq=False)
class Fit:
    """A shift model fitted to one rates table.

    - `baseline`: f₀ by single year of age. It sums to about one.
    - `shift`: R by year or S by cohort, in years of age, relative to the baseline.
    - `quantum`: q by year, in births per woman.
    - `fitted`: the model's rates, missing in any year that could not be fitted.
    - `residuals`: the observed rates less the fitted ones.
    - `sse`: the sum of the squared residuals.
    """

    baseline: pd.Series
    shift: pd.Series
    quantum: pd.Series
    fitted: pd.DataFrame
    residuals: pd.DataFrame
    sse: float


@dataclass(frozen=True, eq=False)
class FitByOrder:
    """A shift model fitted to each birth order apart.

    - `orders`: each order's `Fit`.
    - `baseline`: their baselines, one column for each order.
    - `fitted`, `residuals`, `sse`: for all births, from the sum of the orders' fitted rates.
    """

    orders: dict[str, Fit]
    baseline: pd.DataFrame
    fitted: pd.DataFrame
    residuals: pd.DataFrame
    sse: float


def each(
    rates: pd.DataFrame | ByOrder, fit: Callable[[pd.DataFrame], Fit], name: str
) -> Fit | FitByOrder:
    """`fit` applied to a table, or to each order's. Notes call the quantum by `name`."""
    if not isinstance(rates, Mapping):
        table = tables.single_years(rates)
        found = fit(table)
        _doubts.report(f"The fit's {name}", _doubts.of_adjusted(found.quantum, table))
        return found
    observed, orders = tables.by_order(rates), {}
    for order, table in observed.items():
        try:
            orders[order] = fit(table)
        except InputError as error:
            raise InputError(f"Order {order}: {error}") from None
    fitted, *others = (one.fitted for one in orders.values())
    residuals, *more = (one.residuals for one in orders.values())
    fitted, residuals = sum(others, fitted), sum(more, residuals)
    if fitted.isna().to_numpy().all():
        raise InputError("There is no year in which every order could be fitted.")
    baseline = pd.DataFrame({order: one.baseline for order, one in orders.items()})
    return FitByOrder(orders, baseline, fitted, residuals, _sse(residuals))


def solve(
    table: pd.DataFrame, moved: Floats, level: Floats, *, shift: pd.Series, quantum: pd.Series
) -> Fit:
    """The least-squares f₀ in ``rate = level · f₀(age − moved)``, over years that have a level.

    f₀ is a cubic spline, so the problem is linear in its coefficients. They are kept from going
    negative, and so are the fitted rates.
    """
    used = ~np.isnan(level)
    middles = table.index.to_numpy() + 0.5
    ages = np.broadcast_to(middles[:, None] - moved, table.shape)[:, used]
    first = np.floor(ages.min())
    knots = first + _KNOT_SPACING * np.arange(-3, (ages.max() - first) // _KNOT_SPACING + 5)
    design = scipy.interpolate.BSpline.design_matrix(ages.ravel(), knots, 3).toarray()
    design *= np.tile(level[used], len(table))[:, None]
    weights, _ = scipy.optimize.nnls(design, table.to_numpy()[:, used].ravel())

    values = np.full(table.shape, np.nan)
    values[:, used] = (design @ weights).reshape(ages.shape)
    fitted = pd.DataFrame(values, index=table.index, columns=table.columns)
    spline = scipy.interpolate.BSpline(knots, weights, 3)
    seen = (middles >= ages.min()) & (middles <= ages.max())
    baseline = pd.Series(np.where(seen, spline(middles), 0), index=table.index, name="baseline")
    residuals = table - fitted
    return Fit(baseline, shift.rename("shift"), quantum, fitted, residuals, _sse(residuals))


def _sse(residuals: pd.DataFrame) -> float:
    return float(np.nansum(residuals.to_numpy() ** 2))
