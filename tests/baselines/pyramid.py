"""The pyramid model written out age by age, and bTFR by plain simulation."""

import numpy as np
import scipy

from fertlib.pyramid._bayes import _MORTALITY, _PATTERN


def projected_children(fertility, lived, women_now):
    """Children aged 0-4 from a five-year cohort-component step, ending at the given women.

    Each argument is a dict by age. Women are counted at ages 15-49 at the end of the step.
    """
    births = 0
    for age, women in women_now.items():
        women_then = women * lived[age - 5] / lived[age]
        births += 2.5 * women_then * fertility.get(age - 5, 0) + 2.5 * women * fertility[age]
    return births * lived[0] / 5


def under_five(infant):
    """The q₅ at which the log-quadratic model has this chance of dying in the first year."""
    a, b, c, _ = _MORTALITY[:, 0]
    return np.exp((np.sqrt(b**2 - 4 * c * (a - np.log(-np.log1p(-infant)))) - b) / (2 * c))


def btfr(children, women, q5, draws=20_000, seed=0, *, as_stan=False):
    """The mean, median, and 5% and 95% points, by importance sampling from the priors.

    `as_stan` builds the life table as the authors' Stan program does: the death rate of ages 1-4
    acts for five years, and each later group's L averages its start with age 5, not with its end.
    """
    rng = np.random.default_rng(seed)
    shapes = scipy.optimize.least_squares(
        lambda logs: scipy.stats.beta.ppf([0.05, 0.95], *np.exp(logs)) / q5 - [0.5, 2],
        np.log([5, 5 / q5]),
    )
    q = rng.beta(*np.exp(shapes.x), draws)
    first, second, k = rng.standard_normal((3, draws))
    a, b, c, v = _MORTALITY[:, :, None]
    rates = np.exp(a + b * np.log(q) + c * np.log(q) ** 2 + v * k)
    alive = {0: 1, 1: np.exp(-rates[0]), 5: 1 - q}
    if as_stan:
        alive[5] = alive[1] * (alive[5] / alive[1]) ** (5 / 4)
    for age, rate in zip(range(5, 50, 5), rates[1:], strict=True):
        alive[age + 5] = alive[age] * np.exp(-5 * rate)
    lived = {age: 2.5 * (alive[age] + alive[5 if as_stan else age + 5]) for age in range(5, 50, 5)}
    lived[0] = (alive[0] + alive[1]) / 2 + 2 * (alive[1] + alive[5])
    mean, one, two = _PATTERN[:, :, None]
    weights = np.exp(mean + first * one + second * two)
    ages = range(15, 50, 5)
    fertility = dict(zip(ages, weights / weights.sum(axis=0) / 5, strict=True))
    expected = projected_children(fertility, lived, dict(zip(ages, women, strict=True)))
    tfr = rng.gamma(children + 1, 1 / expected)
    weight = (tfr < 20) / expected
    points = np.quantile(tfr, [0.5, 0.05, 0.95], weights=weight, method="inverted_cdf")
    return [np.average(tfr, weights=weight), *points]
