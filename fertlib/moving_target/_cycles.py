"""Closed forms for the target D(t) = D̄ − a cos(t / w), whose cycle is 2πw years long.

The model is linear, so each quantity follows a cycle of the same length. One complex gain gives
both its size (the modulus) and its lead (the argument). This is Lee's trigonometry in short form.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fertlib._base._validate import Floats, number, numbers
from fertlib.moving_target import _negative
from fertlib.moving_target._targets import broadcast

Complex = NDArray[np.complex128]


@dataclass(frozen=True)
class DurationResponse:
    """How women at one duration follow a cyclical target."""

    swing: Floats
    """The birth rate's swing as a share of its mean, over the target's swing as a share of its."""
    lead: Floats
    """Years by which the birth rate peaks before the target. Negative if it peaks after."""
    lag: Floats
    """Years by which cumulated fertility peaks after the target."""


def peak_lead(
    rate: ArrayLike, cycle_length: ArrayLike, *, span: ArrayLike = 20, as_printed: bool = False
) -> Floats:
    """The years by which the period TFR peaks before a cyclical target: Lee (1980), Eq 30.

    The lead is w arg H, where H = λβ − λ²[β / k − (1 − exp(−kβ)) / k²] and k = λ + i / w. λ is
    `rate`, per year, 2πw is `cycle_length` and β is `span`, both in years. The arguments broadcast.

    The paper has 2y for 2y³ in two terms, and its Table 5 follows from that. `as_printed` repeats
    the slip, and serves only to demonstrate it.
    """
    speed, frequency, years = _checked(rate, cycle_length, span=span)
    if not as_printed:
        return np.asarray(np.angle(_gain(speed, frequency, years)) / frequency)[()]
    y, total = speed / frequency, speed * years
    z, left, sin, cos = 1 + y**2, np.exp(-total), *_sin_cos(years * frequency)
    above = total * y * z - 2 * y**3 + left * ((y**4 - y**2) * sin + 2 * y * cos)
    below = -total * z - (y**4 - y**2) + left * ((y**4 - y**2) * cos - 2 * y * sin)
    return np.asarray(-np.arctan(above / below) / frequency)[()]


def amplification(rate: ArrayLike, cycle_length: ArrayLike, *, span: ArrayLike = 20) -> Floats:
    """The swing of the period TFR over the swing of a cyclical target.

    It is the modulus of H in `peak_lead`, which has the same arguments. They broadcast.
    """
    return np.asarray(abs(_gain(*_checked(rate, cycle_length, span=span))), dtype=np.float64)[()]


def cumulated_lag(rate: ArrayLike, cycle_length: ArrayLike, *, span: ArrayLike = 20) -> Floats:
    """The years by which cumulated fertility, averaged over durations, peaks after the target.

    The average is D − F / (λβ), so the lag is −w arg(1 − H / (λβ)), with H and the arguments as in
    `peak_lead`. This is the lag of Lee's (1980) fifth proposition.
    """
    speed, frequency, years = _checked(rate, cycle_length, span=span)
    return np.asarray(-np.angle(_remainder(speed, frequency, years)) / frequency)[()]


def duration_response(
    rate: ArrayLike, cycle_length: ArrayLike, duration: ArrayLike, *, approximate: bool = False
) -> DurationResponse:
    """The swing and timing of fertility at one duration of marriage: Lee (1980), Eqs 31-38.

    At x (`duration`) years, cumulated fertility has the gain G = (λ / k)(1 − exp(−kx)), and
    additional desired fertility has 1 − G, with the symbols of `peak_lead`. The arguments
    broadcast.

    `approximate` drops exp(−kx), as the paper does for the oldest women. The lead is then
    w arctan(λw) (Eq 33), the swing exp(λx) / √(λ²w² + 1) (Eqs 34 and 35), and the lag
    w arctan(1 / (λw)) (Eq 38).
    """
    speed, frequency, x = _checked(rate, cycle_length, duration=duration)
    k = speed + 1j * frequency
    additional = (1j * frequency + (0 if approximate else speed * np.exp(-k * x))) / k
    cumulated = speed / k * (1 if approximate else -np.expm1(-k * x))
    with np.errstate(over="ignore"):  # The mean rate can be too near zero to divide by.
        swing = abs(additional) * np.exp(speed * x)
    lead = np.angle(additional) / frequency
    lag = np.where(cumulated == 0, 0, -np.angle(cumulated) / frequency)
    return DurationResponse(*(np.asarray(value)[()] for value in (swing, lead, lag)))


def cycle_additional(
    times: ArrayLike,
    duration: ArrayLike,
    *,
    mean: float = 2.6,
    amplitude: float = 0.5,
    cycle_length: ArrayLike = 50,
    rate: ArrayLike = 0.18,
    approximate: bool = False,
) -> Floats:
    """Children still wanted at `duration` when the target is `cycle`: Lee (1980), Eq 24.

    A = D̄ exp(−λx) − a Re[(1 − G) exp(it / w)], with G from `duration_response`. The birth rate is
    λA (Eq 31 at duration 0), and cumulated fertility is D − A. `approximate` drops the waves that
    fade with duration, which gives Eqs 32 and 37, corrected. The arguments broadcast.
    """
    speed, frequency, x, t = _checked(rate, cycle_length, duration=duration, times=times)
    additional = _additional(*_size(mean, amplitude), speed, frequency, x, t, approximate)
    _negative.note_values(additional)
    return additional[()]


def cycle_tfr(
    times: ArrayLike,
    *,
    mean: float = 2.6,
    amplitude: float = 0.5,
    cycle_length: ArrayLike = 50,
    rate: ArrayLike = 0.18,
    span: ArrayLike = 20,
    as_printed: bool = False,
) -> Floats:
    """The period TFR when the target is `cycle`, in births per woman: Lee (1980), Eq 25.

    F = (1 − exp(−λβ)) D̄ − a Re[H exp(it / w)], with H from `peak_lead`. The arguments broadcast.

    In our copy the last two terms of Eq 25 have the wrong sign. `as_printed` repeats the slip,
    and serves only to demonstrate it.
    """
    speed, frequency, years, t = _checked(rate, cycle_length, span=span, times=times)
    level, swing = _size(mean, amplitude)
    steady = -level * np.expm1(-speed * years)
    if not as_printed:
        wave = (_gain(speed, frequency, years) * np.exp(1j * frequency * t)).real
        durations = np.linspace(0, years, _negative.STEPS + 1)
        rates = speed * _additional(level, swing, speed, frequency, durations, t, False)
        _negative.note_tfr(steady - swing * wave, rates, years)
        return np.asarray(steady - swing * wave)[()]
    y, left = speed / frequency, np.exp(-speed * years)
    z = 1 + y**2
    (sin, cos), (sin_then, cos_then) = _sin_cos(t * frequency), _sin_cos((t - years) * frequency)
    first = years * speed / z * (y * sin - cos)
    rest = ((y**4 - y**2) * (left * cos_then - cos) + 2 * y**3 * (left * sin_then - sin)) / z**2
    return np.asarray(steady + swing * (first - rest))[()]


def _additional(
    mean: float,
    amplitude: float,
    rate: Floats,
    frequency: Floats,
    x: Floats,
    t: Floats,
    rough: bool,
) -> Floats:
    k = rate + 1j * frequency
    gain = (1j * frequency + (0 if rough else rate * np.exp(-k * x))) / k
    return np.asarray(
        mean * np.exp(-rate * x) - amplitude * (gain * np.exp(1j * frequency * t)).real
    )


def _checked(rate: ArrayLike, cycle_length: ArrayLike, **others: ArrayLike) -> list[Floats]:
    """λ, 1 / w and the other arguments, checked and of one shape."""
    speed, length, *rest = broadcast(
        rate=numbers("rate", rate, above=0),
        cycle_length=numbers("cycle_length", cycle_length, above=0),
        **{
            name: numbers(
                name,
                values,
                above=0 if name == "span" else None,
                at_least=0 if name == "duration" else None,
            )
            for name, values in others.items()
        },
    )
    return [speed, 2 * np.pi / length, *rest]


def _size(mean: float, amplitude: float) -> tuple[float, float]:
    mean = number("mean", mean, at_least=0)
    return mean, number("amplitude", amplitude, at_least=0, at_most=mean)


def _sin_cos(angle: Floats) -> tuple[Floats, Floats]:
    return np.sin(angle), np.cos(angle)


def _gain(rate: Floats, frequency: Floats, span: Floats) -> Complex:
    """H, in whichever of two equal forms is free of cancellation."""
    k = rate + 1j * frequency
    fast = rate * span * (1j * frequency / k) - (rate / k) ** 2 * np.expm1(-k * span)
    slow = rate * span * (1 - rate * span * _remainder(rate, frequency, span))
    return np.where(rate * span < 0.5, slow, fast)


def _remainder(rate: Floats, frequency: Floats, span: Floats) -> Complex:
    """(exp(−z) − 1 + z) / z² at z = kβ, by its power series near zero."""
    z = (rate + 1j * frequency) * span
    small = abs(z) < 1
    series = np.polyval([1 / math.factorial(n) for n in range(20, 1, -1)], np.where(small, -z, 0))
    z = np.where(small, 1, z)
    return np.where(small, series, (1 + np.expm1(-z) / z) / z)
