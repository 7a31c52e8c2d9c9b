"""What the lecture says of the 1980 model, against that model solved by quadrature."""

import numpy as np

from fertlib import moving_target
from fertlib.ledger._judge import Checks, Formula, Found
from fertlib.ledger._lee2023._cases import CYCLE, CYCLE_LENGTH, W

_TRANSITION = moving_target.transition(6, 3, 100, 120)
_YEARS = np.arange(99, 142)


def _on_a_line(slope: float) -> float:
    """The TFR when a target that has long changed by `slope` a year reaches 2.1."""
    line = moving_target.linear(2.1 - 21 * slope, 2.1, -21, 0)
    return float(moving_target.period_tfr(line, 0, rate=0.2).iloc[0])


def _linear_gap(slope: float) -> Found:
    slide = float(moving_target.linear_tfr(2.1, slope, rate=0.2, approximate=True))
    note = f"The slide's own formula gives {abs(slide - 2.1):.2f}."
    return Found(np.sign(slope) * (_on_a_line(slope) - 2.1), note=note)


def _wave(rate: float = 0.18) -> tuple[float, float, float]:
    """The TFR's highest and lowest values and its lead, from three points of its sinusoid."""
    times = CYCLE_LENGTH * np.arange(3) / 4
    start, quarter, half = moving_target.period_tfr(CYCLE, times, rate=rate)
    mean = (start + half) / 2
    wave = complex(half - mean, quarter - mean)
    return mean + abs(wave), mean - abs(wave), W * float(np.angle(wave))


def _lead_formula() -> Formula:
    printed, right = (
        float(moving_target.peak_lead(0.18, CYCLE_LENGTH, as_printed=slip))
        for slip in (True, False)
    )
    return Formula(printed, _wave()[2], right)


def _peak_order() -> Found:
    order = ("before", "after") if _wave()[2] > 0 else ("after", "before")
    return Found(order[0], with_slip=order[1])


def _swing() -> float:
    highest, lowest, _ = _wave()
    return (highest - lowest) / (3.1 - 2.1)


def _overshoots() -> bool:
    tfr = moving_target.period_tfr(_TRANSITION, _YEARS, rate=0.1)
    return bool(tfr.iloc[0] - tfr.min() > 3 and tfr.iloc[-1] > tfr.min())


def _completed_rises() -> bool:
    """Whether children so far ever rise, either averaged over durations or at the last one."""
    children = moving_target.surfaces(_TRANSITION, _YEARS, rate=0.1).cumulated
    return bool((np.diff([children.mean(), children.iloc[-1]]) > 1e-6).any())


def _table_lead() -> Found:
    return Found(_wave()[2], note=f"λ = 0.20 gives {_wave(0.2)[2]:.2f}.")


CHECKS: Checks = {
    "linear_rise": lambda _: _linear_gap(0.1),
    "linear_fall": lambda _: _linear_gap(-0.1),
    "lead_formula": lambda _: _lead_formula(),
    "peak_order": lambda _: _peak_order(),
    "peak_years": lambda _: abs(_wave()[2]),
    "swing": lambda _: _swing(),
    "transition_overshoot": lambda _: _overshoots(),
    "transition_completed": lambda _: _completed_rises(),
    "illustration_1980": lambda _: _on_a_line(0.1),
    "table_peak_1980": lambda _: Found(_wave()[0] - 3.1, _wave(0.2)[0] - 3.1),
    "table_trough_1980": lambda _: Found(2.1 - _wave()[1], 2.1 - _wave(0.2)[1]),
    "table_lead_1980": lambda _: _table_lead(),
}
