"""Figures 5 to 8, Table 5 and the equations behind them.

Each formula is written as it stands in our copy of the paper, and set beside the general solution.
"""

from collections.abc import Callable
from math import atan, cos, exp, log, pi, sin, sqrt

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib import ledger
from fertlib import moving_target as mt
from fertlib._base._validate import Floats
from fertlib.ledger._evidence import Evidence
from fertlib.ledger._judge import Checks, Formula, Found

RATE, SPAN, MEAN, AMPLITUDE, W, ALPHA = 0.18, 20, 2.6, 0.5, 8, 1.5
LENGTH, Y = 2 * pi * W, RATE * W
Z = 1 + Y**2
CYCLE = mt.cycle(cycle_length=LENGTH)
DECLINE = log(MEAN) / RATE  # The duration at which one child is still wanted: Figure 8's start.


def _settles(tfr: pd.Series) -> int:
    """The first time from which `tfr` is constant, to the accuracy of the solution."""
    return int(tfr.index[abs(tfr - tfr.iloc[-1]) > 1e-9][-1]) + 1


def _additional(duration: float, time: float = 10) -> float:
    return float(mt.surfaces(CYCLE, time, durations=duration).additional.to_numpy().item())


def _eq24(_: Evidence) -> Formula:
    t, x = 10, 10
    fading = Y**2 * cos((t - x) / W) + Y * sin((t - x) / W)
    lasting = AMPLITUDE / Z * (Y * sin(t / W) - cos(t / W))
    return Formula(lasting + exp(-RATE * x) * (MEAN - AMPLITUDE / Z * fading), _additional(x))


def _eq25(_: Evidence) -> Formula:
    times = np.arange(0, 51, 0.1)
    wrong, right = (mt.cycle_tfr(times, cycle_length=LENGTH, as_printed=s) for s in (True, False))
    note = f"Over the cycle it is off by up to {abs(wrong - right).max():.2f}."
    return Formula(wrong[100], mt.period_tfr(CYCLE, 10)[10], right[100], note)


def _eq28(_: Evidence) -> Formula:
    shorter, longer = mt.cycle_tfr(10, cycle_length=LENGTH, span=[SPAN - 1e-4, SPAN + 1e-4])
    return Formula((longer - shorter) / 2e-4, RATE * _additional(SPAN))


def _eq30(_: Evidence) -> Formula:
    # Two values a quarter of a cycle apart fix the phase of the general solution.
    tfr = mt.period_tfr(mt.cycle(), [12.5, 25], rate=0.05) - mt.linear_tfr(MEAN, 0, rate=0.05)
    exact = atan(tfr.iloc[0] / tfr.iloc[1]) * 50 / (2 * pi)
    wrong, right = (float(mt.peak_lead(0.05, 50, as_printed=slip)) for slip in (True, False))
    return Formula(wrong, exact, right)


def _cell(rate: float) -> Found:
    return Found(float(mt.peak_lead(rate, 50)), float(mt.peak_lead(rate, 50, as_printed=True)))


def _table5(_: Evidence) -> Found:
    table = ledger.printed("lee1980_table5")
    grid = table.index.to_numpy()[:, None], table.columns.astype(float)
    right, wrong = (
        abs(mt.peak_lead(*grid, as_printed=s) - table.to_numpy()) for s in (False, True)
    )
    note = f"The largest error is {right.max():.2f} years."
    return Found(int((right <= 0.005).sum()), int((wrong <= 0.005).sum()), note)


def _proportion(_: Evidence) -> Found:
    lengths = ledger.printed("lee1980_table5").columns.astype(int).to_numpy()
    shares = mt.peak_lead([[0.1], [0.15], [0.2], [0.25]], lengths) / lengths
    steps, short = shares[:, 1:] / shares[:, :-1], lengths[1:] <= 50
    note = f"In longer cycles the ratio is {steps[:, ~short].max():.2f} at most."
    return Found(float(steps[:, short].min()), note=note)


def _curve(figure: int, model: Callable[[pd.DataFrame], ArrayLike], more: str = "") -> Found:
    """The gap between the TFR that Lee drew and what `model` gives for the same points."""
    drawn = ledger.printed(f"lee1980_figure{figure}").query("series == 'tfr'").reset_index()
    gaps = drawn["value"] - np.asarray(model(drawn))
    note = f"The largest gap is {abs(gaps).max():.2f} children. {more}"
    return Found(sqrt(((gaps / drawn["precision"]) ** 2).mean()), note=note.strip())


def _figure5(points: pd.DataFrame) -> Floats:
    rising, falling = (mt.period_tfr(mt.linear(old, 3, -20, 10), points["year"]) for old in (0, 6))
    return np.where(points["panel"] == "rising", rising, falling)


def _figure6_curve(_: Evidence) -> Found:
    faster = _curve(6, lambda points: mt.cycle_tfr(points["year"], rate=0.2)).value
    more = f"At λ = 0.20 the typical gap is {faster:.2f} times the precision."
    return _curve(6, lambda points: mt.cycle_tfr(points["year"]), more)


def _figure6(name: str, explained: bool = True) -> Found:
    def at(rate: float) -> float:
        lead = float(mt.peak_lead(rate, LENGTH))
        peak, tenth_down = LENGTH / 2, W * np.arccos(1 - 0.1 / AMPLITUDE)
        times = [-lead, peak - lead, peak, peak + tenth_down]
        low, high, at_peak, later = mt.cycle_tfr(times, cycle_length=LENGTH, rate=rate)
        values = {
            "low": low,
            "high": high,
            "ratio": (high - low) / (2 * AMPLITUDE),
            "lead": lead,
            "fall-peak": 100 * (1 - at_peak / high),
            "fall-tenth": 100 * (1 - later / high),
        }
        return float(values[name])

    unit = "%" if name.startswith("fall") else ""
    if not explained:
        return Found(at(RATE), note=f"At λ = 0.20 it is {at(0.2):.2f}{unit}.")
    if name != "low":
        return Found(at(RATE), at(0.2))
    lowest = mt.period_tfr(CYCLE, np.linspace(0, LENGTH, 101), irreversible=True).min()
    return Found(at(RATE), at(0.2), f"With no negative birth rates it is {lowest:.2f}.")


def _above_when_rising(_: Evidence) -> float:
    times = (np.arange(1000) + 0.5) / 1000 * LENGTH
    right = (mt.cycle_tfr(times, cycle_length=LENGTH) > CYCLE(times)) == (times < LENGTH / 2)
    return float(100 * right.mean())


def _oldest(times: ArrayLike) -> Floats:
    """Children still wanted at the last duration, in the paper's approximation."""
    return mt.cycle_additional(times, SPAN, cycle_length=LENGTH, approximate=True)


def _eq32(_: Evidence) -> Formula:
    exact = RATE * (_additional(SPAN, 0) + _additional(SPAN, LENGTH / 2)) / 2
    return Formula(RATE * exp(-RATE * W) * MEAN, exact, RATE * exp(-RATE * SPAN) * MEAN)


def _response(name: str, slip: str = "") -> Found:
    rough, exact = (mt.duration_response(RATE, LENGTH, SPAN, approximate=a) for a in (True, False))
    note = f"Without the paper's approximation it is {getattr(exact, name):.2f}."
    if name == "swing":
        lowest = RATE * MEAN * exp(-RATE * SPAN) * (1 - exact.swing * AMPLITUDE / MEAN)
        note += f" The oldest women's rate falls below zero, to −{-lowest:.3f}."
    return Found(getattr(rough, name), getattr(rough, slip, None), note)


def _eq37(_: Evidence) -> Formula:
    def cumulated(factor: float) -> float:
        wave = sin(10 / W) + factor * cos(10 / W)
        return MEAN * (1 - exp(-RATE * SPAN)) - AMPLITUDE * Y / Z * wave

    return Formula(cumulated(W), float(CYCLE(10) - _oldest(10)), cumulated(Y))


def _figure7(times: ArrayLike) -> pd.Series:
    return mt.period_tfr(mt.transition(), times, rate=0.1)


def _trough() -> tuple[float, float]:
    """The time and the level of Figure 7's lowest TFR."""
    tfr = _figure7(np.arange(11500, 12000) / 100)
    return tfr.index[int(tfr.argmin())], tfr.min()


def irreversible_dip() -> float:
    """The depth of Figure 7's trough when births cannot be undone."""
    tfr = mt.period_tfr(mt.transition(), np.arange(220, 281) / 2, rate=0.1, irreversible=True)
    return float(tfr.iloc[-1] - tfr.min())


def _dip(_: Evidence) -> Found:
    note = f"With no negative birth rates it is {irreversible_dip():.2f}."
    return Found(_figure7(150)[150] - _trough()[1], note=note)


def _monotone(_: Evidence) -> bool:
    tfr = _figure7(range(100, 141))
    average = mt.transition()(tfr.index) - tfr / (0.1 * SPAN)
    return bool(average.is_monotonic_decreasing)


def _figure8(
    years: float, name: str = "additional", slope: float = -0.1, irreversible: bool = True
) -> float:
    """The cohort of Figure 8, `years` into the target's decline."""
    target = mt.linear(MEAN, MEAN + 10 * slope, DECLINE, DECLINE + 10)
    life = mt.cohort(target, durations=DECLINE + years, irreversible=irreversible)
    return float(life[name].iloc[0])


def _eq40(_: Evidence) -> Formula:
    as_printed = (1 - 1 / ALPHA) * -0.1
    return Formula(as_printed, _figure8(1e-6, "no_longer_wanted") / 1e-6, -as_printed)


def _eq48(_: Evidence) -> Formula:
    eq47 = exp(-RATE * 5 + (MEAN - 0.5) / ALPHA)
    return Formula(exp(MEAN / ALPHA) * eq47, _figure8(5), exp(-MEAN / ALPHA) * eq47)


CHECKS: Checks = {
    "fig5": lambda _: _settles(mt.period_tfr(mt.linear(2, 4, -20, 0), range(30))),
    "fig5-curve": lambda _: _curve(5, _figure5),
    "cycle-length": lambda _: LENGTH,
    "eq24": _eq24,
    "eq25": _eq25,
    "eq28": _eq28,
    "eq30": _eq30,
    "table5": _table5,
    "table5-0.05": lambda _: _cell(0.05),
    "table5-0.10": lambda _: _cell(0.10),
    "table5-0.20": lambda _: _cell(0.20),
    "robust": lambda _: float(mt.peak_lead(np.linspace(0.1, 0.25, 16), 50).min()),
    "proportion": _proportion,
    "note17-fast": lambda _: Formula(
        50 / (2 * pi) * atan(SPAN * 2 * pi / 50), float(mt.peak_lead(1e9, 50))
    ),
    "note17-slow": lambda _: float(mt.peak_lead([1e-9, RATE], [50, 1e-9]).max()),
    "fig6-low": lambda _: _figure6("low"),
    "fig6-high": lambda _: _figure6("high"),
    "fig6-ratio": lambda _: _figure6("ratio"),
    "fig6-lead": lambda _: _figure6("lead", explained=False),
    "fig6-fall-peak": lambda _: _figure6("fall-peak", explained=False),
    "fig6-fall-tenth": lambda _: _figure6("fall-tenth"),
    "fig6-above": _above_when_rising,
    "fig6-curve": _figure6_curve,
    "eq32": _eq32,
    "eq33": lambda _: _response("lead"),
    "eq34": lambda _: Formula(
        RATE * exp(-RATE * SPAN) * MEAN + RATE * AMPLITUDE / sqrt(Z),
        RATE * _oldest(np.linspace(0, LENGTH, 2000)).max(),
    ),
    "eq35": lambda _: _response("swing"),
    "eq37": _eq37,
    "eq38": lambda _: _response("lag", slip="lead"),
    "fig7-attained": lambda _: _figure7(90)[90] / 6,
    "fig7-before": lambda _: _figure7(90)[90],
    "fig7-after": lambda _: _figure7(150)[150],
    "fig7-target-fall": lambda _: float(mt.transition()(105) - mt.transition()(115)),
    "fig7-tfr-fall": lambda _: -_figure7([105, 115]).diff()[115],
    "fig7-early": lambda _: 120 - _trough()[0],
    "fig7-dip": _dip,
    "fig7-settled": lambda _: _settles(_figure7(range(100, 150))),
    "fig7-monotone": _monotone,
    "fig7-curve": lambda _: _curve(7, lambda points: _figure7(points["year"])),
    "eq40": _eq40,
    "eq48": _eq48,
    "eq49": lambda _: Formula(exp(-RATE * 5) * exp(-0.5 / ALPHA), _figure8(5)),
    "eq51": lambda _: -log(_figure8(1)),
    "eq52": lambda _: (_figure8(5, "rates", irreversible=False) + 0.1) * exp(RATE * 5),
    "eq53": lambda _: Formula(RATE * exp(-RATE * 5), _figure8(5, "rates", slope=0)),
    "note21": lambda _: mt.cohort(mt.constant(), durations=5.3)["additional"].iloc[0],
}
