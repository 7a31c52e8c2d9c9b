"""The rate of adjustment, fixed or varying with duration, and the weights it gives the past."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fertlib._base._validate import Floats, number, numbers
from fertlib.errors import InputError
from fertlib.moving_target._quadrature import Piecewise, find_edges, integrate
from fertlib.moving_target._targets import Function, known_points, vectorised

Rate = float | Callable[[Floats], ArrayLike] | Callable[[float], float] | pd.Series
Weights = tuple[Function, Floats]  # A function of years ago, and the edges of its smooth panels.

# Where there is no formula for the weights, the work grows with the rate.
FASTEST = 20.0
_FASTEST_FIXED = 1e100  # The weights hold the rate's square, which must not overflow.


class Fixed:
    """The same rate λ at every duration."""

    def __init__(self, rate: float, span: float) -> None:
        self.highest = self._rate = rate
        self.span = span

    def rate(self, durations: Floats) -> Floats:
        return np.full(durations.shape, self._rate)

    def total(self, durations: Floats) -> Floats:
        """Λ(x), the integral of the rate up to each duration."""
        return self._rate * durations

    def cohort_weights(self, duration: float) -> Weights:
        """The weight of the target s years ago in the births so far of a cohort at `duration`."""
        return lambda ago: self._rate * np.exp(-self._rate * ago), self._edges(duration)

    def period_weights(self) -> Weights:
        """The cohort weights times the rate, summed over durations."""
        weight, edges = self.cohort_weights(self.span)
        return lambda ago: self._rate * (self.span - ago) * weight(ago), edges

    def _edges(self, duration: float) -> Floats:
        # The weight falls by e⁻⁴ or less on a panel, until it is lost in rounding.
        reach = min(duration, 44 / self._rate)
        return np.linspace(0, reach, 2 + int(self._rate * reach / 4))


class Varying:
    """A rate λ(x) that depends on duration, with the same methods as `Fixed`."""

    def __init__(self, rate: Function, span: float) -> None:
        self.rate, self.span = rate, span
        edges = find_edges(rate, np.zeros(1), np.array([span]), "rate")
        self.total = Piecewise.of(rate, edges).integral()
        self.highest = float(rate(np.union1d(edges, np.linspace(0, span, 200))).max())
        self._breaks = edges[np.diff(edges, append=np.inf) > 1e-11]
        self._edges = np.union1d(edges, np.linspace(0, span, 2 + int(self.highest * span / 4)))

    def cohort_weights(self, duration: float) -> Weights:
        now = self.total(np.array(duration))

        def weight(ago: Floats) -> Floats:
            return self.rate(duration - ago) * np.exp(self.total(duration - ago) - now)

        return weight, np.union1d(0, duration - self._edges[self._edges < duration])

    def period_weights(self) -> Weights:
        def exact(ago: Floats) -> Floats:
            lags = ago.ravel()

            def integrand(row: NDArray[np.intp], now: Floats) -> Floats:
                then = np.maximum(now - lags[row], 0)
                kept = np.exp(self.total(then) - self.total(now))
                return self.rate(now) * self.rate(then) * kept * (now > lags[row])

            return integrate(integrand, self._edges, lags, -self._edges[::-1]).reshape(ago.shape)

        # The sum bends wherever the lag is the distance between two breaks in the rate.
        lags = abs(self._breaks[:, None] - self._breaks).ravel()
        steady = np.linspace(0, self.span, 3 + int(self.highest * self.span / 4))[1:-1]
        inner = np.unique(np.r_[lags, steady].round(10))
        edges = np.r_[0, inner[(inner > 0) & (inner < self.span)], self.span]
        return Piecewise.of(exact, edges), edges


Adjustment = Fixed | Varying


def as_adjustment(rate: Rate, span: float) -> Adjustment:
    """`rate` over durations 0 to `span`, checked."""
    span = number("span", span, above=0)
    if not isinstance(rate, pd.Series) and not callable(rate):
        return Fixed(number("rate", rate, above=0, at_most=_FASTEST_FIXED), span)
    schedule = as_schedule(rate, "duration")
    return Varying(
        lambda x: numbers("A rate by duration", schedule(x), at_least=0, at_most=FASTEST), span
    )


def as_schedule(rate: Callable[..., object] | pd.Series, label: str) -> Function:
    """A rate by age or duration as a function. In a Series each value holds until the next."""
    if not isinstance(rate, pd.Series):
        return vectorised(rate, "rate", label)
    starts, values = known_points(rate, "rate", label)

    def held(points: Floats) -> Floats:
        found = np.r_[np.nan, values][np.searchsorted(starts, points, side="right")]
        if np.isnan(found).any():
            raise InputError(f"rate has no value at {label} {points[np.isnan(found)].min():g}.")
        return np.asarray(found)

    return held
