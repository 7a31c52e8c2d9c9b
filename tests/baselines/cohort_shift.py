"""The appendix of Goldstein and Cassidy's chapter, one cohort and one cell at a time."""

import numpy as np
import pandas as pd
import scipy


def pace(cells, cohort, ages, normalize):
    """Eq 2.20 from {(age, year): normalised rate}, or 0 where it cannot be had."""
    trio = (cohort - 1, cohort, cohort + 1)
    shared = [a for a in ages if all((a, c + a) in cells for c in trio)]
    totals = [sum(cells[a, c + a] for a in shared) for c in trio]
    observed = [sum(cells.get((a, c + a), 0) for a in ages) for c in trio]
    if min(totals) == 0 or min(totals if normalize == "peak" else observed) < 0.01:
        return 0.0
    before, mean, after = (
        sum(a * cells[a, c + a] for a in shared) / total
        for c, total in zip(trio, totals, strict=True)
    )
    low, high = shared[0], shared[-1]
    v_low, v_high = (cells[a, cohort + a] / totals[1] for a in (low, high))
    return (after - before) / 2 / (1 + v_high * (mean - high) + v_low * (low - mean))


def adjusted_tfr(rates, normalize):
    ages, years = list(rates.index), list(rates.columns)
    f = {(a, t): rate for t in years for a, rate in rates[t].items()}
    level = {t: max(f[a, t] for a in ages) if normalize == "peak" else 1 for t in years}
    for _ in range(1 if normalize == "peak" else 5):
        cells = {(a, t): rate / level[t] for (a, t), rate in f.items()}
        paces = {c: pace(cells, c, ages, normalize) for c in {t - a for a, t in f}}
        level = {t: sum(f[a, t] * (1 + paces[t - a]) for a in ages) for t in years}
    return pd.Series(level)


def best_sse(rates, moved, level):
    """The least error of level · f₀(age − moved), by numerical search over a natural spline."""
    ages = rates.index.to_numpy()[:, None] + 0.5 - moved + np.zeros(rates.shape)
    knots = np.linspace(ages.min(), ages.max(), 26)

    def errors(heights):
        curve = scipy.interpolate.CubicSpline(knots, heights, bc_type="natural")
        return (rates.to_numpy() - level * curve(ages)).ravel()

    return 2 * scipy.optimize.least_squares(errors, np.full(len(knots), 0.02)).cost
