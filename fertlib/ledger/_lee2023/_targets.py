"""The TFR when targets move, against simulated women who know nothing of the formula."""

from functools import lru_cache

import numpy as np
import pandas as pd

from fertlib import heterogeneous, moving_target
from fertlib.ledger._evidence import Evidence
from fertlib.ledger._judge import Checks, Formula, Found
from fertlib.ledger._lee2023._cases import CYCLE, CYCLE_LENGTH, W

# The lecture gives no distribution for its cycle. These targets all stay between 0 and mβ.
_SPREAD = [0.1, 0.2, 0.4, 0.2, 0.1]
_RISE = moving_target.linear(0, 4.2, -21, 21)  # At time 0 it is 2.1, and rises by 0.1 a year.
_PEAK = CYCLE_LENGTH / 2
_TIMES = np.arange(0, CYCLE_LENGTH, 0.1)
# Half of the largest change of the cycle's target in one step of the simulation.
_ACCURACY = 0.5 / W / 40


def _illustration() -> float:
    return float(heterogeneous.simulate(_RISE, 0, shares=[1]).tfr.iloc[0])


def _upper_limit() -> Formula:
    printed, right = (heterogeneous.period_tfr(_RISE, 0, span=s).acceleration for s in (25, 20))
    return Formula(printed.iloc[0], _illustration() - 2.1, right.iloc[0])


def _natural() -> bool:
    path = moving_target.linear(9, 11, -10, 10)
    tfr = heterogeneous.simulate(path, [-11, 0], shares=_SPREAD, steps_per_year=1).tfr
    return bool(np.isclose(tfr.iloc[0], tfr.iloc[1]))


@lru_cache(maxsize=1)
def _simulated(_: Evidence) -> pd.Series:
    """The TFR over the cycle. Each table has its own evidence, so its rows share one run."""
    return heterogeneous.simulate(CYCLE, _TIMES, shares=_SPREAD).tfr


def _formula(m: float = 0.3) -> pd.Series:
    return heterogeneous.period_tfr(CYCLE, _TIMES, birth_rate=m).tfr


def _falling(evidence: Evidence) -> bool:
    return bool((_simulated(evidence) - CYCLE(_TIMES))[_TIMES > _PEAK].abs().max() < _ACCURACY)


def _any_rise(evidence: Evidence) -> Found:
    gap = (_formula() - _simulated(evidence)).abs().max()
    note = f"Early in the upswing the formula is up to {gap:.2f} above the simulation."
    return Found(bool(gap < _ACCURACY), note=note)


def _amplified(evidence: Evidence) -> bool:
    tfr = _simulated(evidence)
    return bool(tfr.max() - tfr.min() > 1 and _TIMES[tfr.argmax()] < _PEAK)


def _slope_at_peak() -> Formula:
    tfr = heterogeneous.simulate(CYCLE, _PEAK - np.array([0.15, 0.05]), shares=_SPREAD).tfr
    return Formula(-0.5 / W**2 * (20 - 3.1 / 0.3), (tfr.iloc[1] - tfr.iloc[0]) / 0.1)


def _lead(m: float = 0.3) -> float:
    """The formula's lead, from the parabola through its three highest points."""
    tfr = _formula(m).to_numpy()
    top = int(tfr.argmax())
    before, peak, after = tfr[top - 1 : top + 2]
    return float(_PEAK - _TIMES[top] - 0.05 * (after - before) / (2 * peak - before - after))


# With D held at its mean in β − D/m, the upswing is a sinusoid with this complex gain.
_LINEARISED = complex(1, (20 - 2.6 / 0.3) / W)


def _table_peak(evidence: Evidence) -> Found:
    note = (
        f"The simulation gives {_simulated(evidence).max() - 3.1:.3f}. The formula gives "
        f"{_formula(1 / 3).max() - 3.1:.3f} at m = 1/3, and {0.5 * abs(_LINEARISED) - 0.5:.3f} at "
        "m = 0.3 if D is held at its mean in β − D/m."
    )
    return Found(_formula().max() - 3.1, note=note)


def _table_lead() -> Found:
    note = (
        f"The formula gives {_lead(1 / 3):.2f} at m = 1/3, and {W * np.angle(_LINEARISED):.3f} at "
        "m = 0.3 if D is held at its mean in β − D/m."
    )
    return Found(_lead(), note=note)


CHECKS: Checks = {
    "upper_limit": lambda _: _upper_limit(),
    "acceleration": lambda _: _illustration() - 2.1,
    "illustration": lambda _: _illustration(),
    "natural": lambda _: _natural(),
    "falling": _falling,
    "any_rise": _any_rise,
    "amplified": _amplified,
    "slope_at_peak": lambda _: _slope_at_peak(),
    "table_peak": _table_peak,
    "table_trough": lambda evidence: 2.1 - _simulated(evidence).min(),
    "table_lead": lambda _: _table_lead(),
}
