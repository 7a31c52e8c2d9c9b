"""Closed forms for a target that changes by the same amount every year."""

from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, numbers
from fertlib.moving_target import _negative
from fertlib.moving_target._targets import broadcast


def linear_additional(
    level: ArrayLike, slope: ArrayLike, duration: ArrayLike, *, rate: ArrayLike = 0.18
) -> Floats:
    """Children still wanted at `duration` under a linear target: Lee (1980), Eq 14.

    A = (b / λ)(1 − exp(−λx)) + exp(−λx)(D − bx). D is `level`, today's target, which has changed
    by b (`slope`) children a year ever since the cohort married x (`duration`) years ago. λ is
    `rate`, per year. The arguments broadcast.
    """
    d, b, x, speed = broadcast(
        level=numbers("level", level),
        slope=numbers("slope", slope),
        duration=numbers("duration", duration, at_least=0),
        rate=numbers("rate", rate, above=0),
    )
    additional = _additional(d, b, x, speed)
    _negative.note_values(additional)
    return additional[()]


def linear_tfr(
    level: ArrayLike,
    slope: ArrayLike,
    *,
    rate: ArrayLike = 0.18,
    span: ArrayLike = 20,
    approximate: bool = False,
) -> Floats:
    """The period TFR under a linear target, in births per woman: Lee (1980), Eq 19.

    F = D(1 − e) + bβ(1 + e) − (2b / λ)(1 − e), where e = exp(−λβ). D is `level`, today's target,
    which has changed by b (`slope`) children a year for at least β (`span`) years. λ is `rate`,
    per year. `approximate` takes e to be zero: F = D + b(β − 2 / λ), Eq 20. The arguments
    broadcast.
    """
    d, b, speed, years = broadcast(
        level=numbers("level", level),
        slope=numbers("slope", slope),
        rate=numbers("rate", rate, above=0),
        span=numbers("span", span, above=0),
    )
    if approximate:
        tfr = d + b * (years - 2 / speed)
    else:
        # The slope's terms as incomplete gamma functions, which do not cancel when λβ is small.
        total = speed * years
        tfr = -d * np.expm1(-total) + b * (years * _gamma(2, total) - 2 / speed * _gamma(3, total))
    durations = np.linspace(0, years, _negative.STEPS + 1)
    _negative.note_tfr(tfr, speed * _additional(d, b, durations, speed), years)
    return np.asarray(tfr)[()]


def _additional(level: Floats, slope: Floats, x: Floats, rate: Floats) -> Floats:
    return np.asarray(-slope / rate * np.expm1(-rate * x) + np.exp(-rate * x) * (level - slope * x))


def _gamma(order: int, x: Floats) -> Floats:
    """P(order, x): the terms of exp(x) from `order` on, over exp(x). A browser is spared scipy."""
    terms = [1 / factorial(n) for n in range(20, -1, -1)]
    small = np.polyval(terms[:-order] + [0.0] * order, np.minimum(x, 1)) * np.exp(-x)
    large = 1 - np.polyval(terms[-order:], np.minimum(x, 1e3)) * np.exp(-x)
    return np.asarray(np.where(x < 1, small, large))
