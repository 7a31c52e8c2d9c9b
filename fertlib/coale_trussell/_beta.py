"""The beta curve: an alternative schedule, for the rates of all women."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from fertlib._base._validate import Floats
from fertlib.coale_trussell._fitting import (
    AGES,
    Schedule,
    ScheduleFit,
    note_misfit,
    observed_rates,
    omit,
)
from fertlib.errors import InputError

_YOUNGEST, _SPAN = 15, 35


@dataclass(frozen=True, eq=False)
class BetaFit(ScheduleFit):
    """A beta curve fitted to a schedule, with the diagnostics of `ScheduleFit`.

    `tfr` is its area in births per woman, and `mean_age` and `spread` are its mean and standard
    deviation in years.
    """

    tfr: float
    mean_age: float
    spread: float


def fit_beta(schedule: Schedule) -> BetaFit:
    """An alternative schedule: the TFR times a beta density on ages 15 to 50, by least squares.

    F(a) ∝ (a − 15)^(α − 1)·(50 − a)^(β − 1), averaged over each age group. It is one of the curves
    of Hoem and others (1981), here with its ends fixed. `schedule` is as in `fit`. Zero rates are
    ordinary observations. Ages that are missing or sliced off are filled in by the curve, which is
    refused if they would hold over three quarters of its births.
    """
    observed = observed_rates(schedule, AGES)
    used = observed.notna().to_numpy()
    if (observed > 0).sum() < 3:
        raise InputError("A beta curve needs a rate above zero in three age groups from 15 to 49.")
    omitted = omit(observed, used, "the rate is missing")
    edges = (np.append(observed.index, observed.index[-1] + 5) - _YOUNGEST) / _SPAN
    rates = observed.to_numpy()[used]
    scale = rates.sum()

    def curve(point: Floats) -> Floats:
        area, alpha, beta = point
        return np.asarray(area * np.diff(scipy.special.betainc(alpha, beta, edges)))

    def misses(logs: Floats) -> Floats:
        return np.asarray(curve(np.exp(np.clip(logs, -20, 20)))[used] - rates / scale)

    middles = (edges[:-1] + edges[1:])[used] / 2
    mean = middles @ rates / scale
    size = mean * (1 - mean) / max((middles - mean) ** 2 @ rates / scale, 1e-3) - 1
    start = np.log([1, mean * size, (1 - mean) * size])
    solution = scipy.optimize.least_squares(misses, start, method="lm")
    best = solution.x
    if not solution.success or np.abs(best).max() >= 20:
        raise InputError("No beta curve fits these rates. They should rise to one peak and fall.")
    area, alpha, beta = np.exp(best)
    if curve(np.exp(best))[used].sum() < area / 4:
        raise InputError(
            "These ages show too little of the curve. Give rates on both sides of its peak."
        )
    mean = alpha / (alpha + beta)
    result = BetaFit(
        observed=observed,
        fitted=pd.Series(scale * curve(np.exp(best)), index=observed.index, name="fitted"),
        omitted=omitted,
        tfr=float(5 * scale * area),
        mean_age=float(_YOUNGEST + _SPAN * mean),
        spread=float(_SPAN * np.sqrt(mean * (1 - mean) / (alpha + beta + 1))),
    )
    note_misfit(result, "its TFR, mean age and spread")
    return result
