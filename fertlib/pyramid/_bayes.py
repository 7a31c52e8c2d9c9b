"""bTFR, by integration over a fixed lattice of points in place of simulation.

Write K for the expected number of children at a TFR of 1. It depends on four unknowns: two for
the age pattern of fertility and two for mortality. Given K, the TFR is Gamma(C + 1, rate K), and
the likelihood of the four is proportional to 1/K. So the posterior is a weighted sample from the
priors, and a fifth coordinate supplies the gamma variable.
"""

from dataclasses import dataclass
from functools import cache
from typing import Generic, TypeVar, overload

import numpy as np
import pandas as pd
import scipy

from fertlib._base._validate import Floats, number
from fertlib.errors import InputError
from fertlib.pyramid._inputs import Each, Women, pyramids

T = TypeVar("T", float, pd.Series)

# The log share of fertility at ages 15-19 to 45-49, and its two main directions of variation.
_PATTERN = np.array(
    [
        [0, 1.392116, 1.592371, 1.229088, 0.452300, -0.886763, -3.437221],
        [0, 0.274428, 0.540784, 0.731933, 0.877392, 1.040494, 1.517185],
        [0, 0.317818, 0.510788, 0.510724, 0.348313, 0.052886, -0.723639],
    ]
)
# Wilmoth and others' log-quadratic model for females: a, b, c and v at ages 0, 5-9 … 45-49.
_MORTALITY = np.array(
    [
        [-0.6619, -2.5608, -3.2435, -3.1099, -2.9789, -3.0185, -3.0201, -3.1487, -3.2690, -3.5202],
        [0.7684, 1.7937, 1.6653, 1.5797, 1.5053, 1.3729, 1.2879, 1.1071, 0.9339, 0.6642],
        [-0.0277, 0.1082, 0.1088, 0.1147, 0.1011, 0.0815, 0.0778, 0.0637, 0.0533, 0.0289],
        [0, 0.2788, 0.3423, 0.4007, 0.4133, 0.3884, 0.3391, 0.2829, 0.2246, 0.1774],
    ]
)
# Below this q₅ the model's parabolas turn upwards, so adult mortality is held where it is.
_LOWEST_Q5 = 0.001
_HIGHEST_TFR = 20
# A Korobov lattice. The multiplier has the least P₂ discrepancy for its size in five dimensions.
_POINTS, _MULTIPLIER = 2048, 107
_NODES = 24


@dataclass(frozen=True, eq=False)
class Posterior(Generic[T]):
    """What a pyramid says of the TFR, in births per woman.

    `mean` and `median` are estimates. The central credible interval from `lower` to `upper`, also
    given as the pair `interval`, holds the TFR with the stated `probability`.
    """

    mean: T
    median: T
    lower: T
    upper: T
    probability: float

    @property
    def interval(self) -> tuple[T, T]:
        return self.lower, self.upper


@overload
def btfr(
    children: Each, women: pd.DataFrame, q5: Each, *, probability: float = ...
) -> Posterior[pd.Series]: ...
@overload
def btfr(
    children: float, women: Women, q5: float, *, probability: float = ...
) -> Posterior[float]: ...
def btfr(
    children: Each, women: Women | pd.DataFrame, q5: Each, *, probability: float = 0.9
) -> Posterior[float] | Posterior[pd.Series]:
    """The Bayesian TFR, with a credible interval. The same input always gives the same result.

    C is Poisson with the mean Σ Wₐ·Cₐ of `identity`, so give numbers of people, not thousands or
    shares. The priors are Hauer and Schmertmann's. The TFR is uniform from 0 to 20. The age
    pattern of fertility varies as in known schedules. The true q₅ is a beta variable with its 5%
    and 95% points at half and twice `q5`, which must therefore be below 0.5. Mortality at other
    ages follows from it by the log-quadratic model of Wilmoth and others (2012).

    On the authors' own pyramids the mean is within 0.03 of theirs where under 1% of infants die.
    Where many children die it is a little lower, by 0.04 on average for Sweden in 1891-1932,
    because their Stan program builds its life table differently. `q5` is not infant mortality,
    which would make the estimate lower still.
    """
    given = pyramids(children, women, q5)
    probability = number("probability", probability, above=0, at_most=0.99)
    if (given.q5 >= 0.5).any():
        raise InputError("bTFR needs q5 below 0.5, as its prior reaches to twice that value.")
    if (given.women.sum(axis=0) < 2).any():
        raise InputError("bTFR needs numbers of women and children, not shares of the population.")
    levels = 0.5 + np.array([0, -0.5, 0.5]) * probability
    results = np.full((len(given.children), 4), np.nan)
    for i in np.flatnonzero(np.isfinite(given.children + given.women.sum(axis=0) + given.q5)):
        expected = given.women[:, i] @ _children_per_woman(given.q5[i])
        results[i] = _summarise(given.children[i], expected, levels)
    given.note_doubts(results[:, 0])
    if given.labels is None:
        mean, median, lower, upper = map(float, results[0])
        return Posterior(mean, median, lower, upper, probability)
    table = pd.DataFrame(results, given.labels, ["mean", "median", "lower", "upper"])
    return Posterior(table["mean"], table["median"], table["lower"], table["upper"], probability)


@dataclass(frozen=True, eq=False)
class _Lattice:
    """The parts of the sample that are the same for every pyramid.

    Beta and gamma quantiles are slow to compute, but their logarithms are smooth in the normal
    score. They are found at the probabilities `nodes`, and the matrices `to_q5` and `to_gamma`
    interpolate them to the points.
    """

    shares: Floats
    adult_mortality: Floats
    nodes: Floats
    to_q5: Floats
    to_gamma: Floats


@cache
def _lattice() -> _Lattice:
    steps = np.outer(_MULTIPLIER ** np.arange(5, dtype=np.int64), np.arange(_POINTS))
    # Without a shift, the first point would be at the far end of all five priors at once.
    shifts = np.floor(np.sqrt([[2], [3], [5], [7], [11]]) * _POINTS)
    scores = scipy.special.ndtri(((steps + shifts) % _POINTS + 0.5) / _POINTS)
    nodes = scores.max() * np.cos(np.linspace(0, np.pi, _NODES))
    through = scipy.interpolate.CubicSpline(nodes[::-1], np.eye(_NODES)[::-1])
    return _Lattice(
        shares=scipy.special.softmax(_PATTERN[:1].T + _PATTERN[1:].T @ scores[:2], axis=0),
        adult_mortality=scores[2],
        nodes=scipy.special.ndtr(nodes),
        to_q5=through(scores[3]),
        to_gamma=through(scores[4]),
    )


def _beta_prior(q5: float) -> tuple[float, float]:
    """The shapes of the beta distribution with its 5% and 95% points at q5/2 and 2·q5."""

    def misses(logs: Floats) -> Floats:
        first, second = np.exp(logs)
        below = scipy.special.betainc(first, second, np.array([q5 / 2, 2 * q5]))
        return np.asarray(scipy.special.ndtri(below) - scipy.special.ndtri([0.05, 0.95]))

    # A close guess: as q5 falls to zero, the prior becomes a gamma with shape 6.05.
    start = 6.05 * (1 - 1.3 * q5) * np.array([1, 1 / (1.15 * q5) - 1])
    first, second = np.exp(scipy.optimize.root(misses, np.log(start)).x)
    return float(first), float(second)


def _children_per_woman(q5: float) -> Floats:
    """Cₐ at a TFR of 1, as seven ages by points."""
    lattice = _lattice()
    dying = np.zeros(_POINTS)
    if q5 > 1e-9:
        quantiles = scipy.special.betaincinv(*_beta_prior(q5), lattice.nodes)
        dying = np.minimum(np.exp(lattice.to_q5 @ np.log(quantiles)), 1 - 1e-9)
    h = np.log(np.maximum(dying, _LOWEST_Q5))
    rates = np.exp(_MORTALITY.T @ np.stack([np.ones(_POINTS), h, h**2, lattice.adult_mortality]))
    at_one = np.exp(-rates[0] * np.minimum(dying / _LOWEST_Q5, 1))
    first_five = (1 + at_one) / 2 + 2 * (at_one + 1 - dying)
    # With L trapezoidal, Lₐ₋₅/Lₐ depends only on the chances of surviving those two groups.
    surviving = np.exp(-5 * rates[3:])
    ratios = (1 + surviving[:-1]) / (surviving[:-1] * (1 + surviving[1:]))
    both = lattice.shares.copy()
    both[1:] += ratios * lattice.shares[:-1]
    return np.asarray(both * first_five / 10)


def _summarise(children: float, expected: Floats, levels: Floats) -> Floats:
    """The posterior mean and quantiles, given K at each point."""
    lattice, shape = _lattice(), children + 1
    within = scipy.special.gammainc([[shape], [shape + 1]], _HIGHEST_TFR * expected) / expected
    draws = np.exp(lattice.to_gamma @ np.log(scipy.special.gammaincinv(shape, lattice.nodes)))
    draws /= expected
    order = np.argsort(draws)
    order = order[draws[order] < _HIGHEST_TFR]
    if len(order) < _POINTS / 4:
        raise InputError("These counts point to a TFR near or above 20, where bTFR's prior ends.")
    weights = 1 / expected[order]
    quantiles = np.interp(levels, (weights.cumsum() - weights / 2) / weights.sum(), draws[order])
    return np.append(within[1] @ (shape / expected) / within[0].sum(), quantiles)
