"""Contraceptive failure and abortion, against simulated women."""

import numpy as np
import pandas as pd

from fertlib import heterogeneous, moving_target
from fertlib.ledger._judge import Checks, Formula, Found
from fertlib.ledger._lee2023._cases import MEAN, SHARES
from fertlib.moving_target._targets import Target

_TIMING = moving_target.step(0, 0.1)


def _run(timing: Target = 0, number: Target = 0, carried: Target = 1) -> heterogeneous.Simulation:
    """A year before a change at time 0, a year after it, and once every cohort has adjusted."""
    return heterogeneous.simulate(
        MEAN,
        [-1, 1, 22],
        shares=SHARES,
        timing_failure=timing,
        number_failure=number,
        carried=carried,
        steps_per_year=2,
    )


def _raises(tfr: pd.Series) -> list[bool]:
    """Whether the TFR is higher soon after the change, and in the long run."""
    return [bool(later > tfr.iloc[0] + 1e-9) for later in tfr.iloc[1:]]


def _accounting() -> Formula:
    """Women draw lots for a year. One who both plans a birth and has a failure has one birth."""
    wants, plans, fails = np.random.default_rng(0).random((3, 250_000))
    births = np.where(wants < 0.6, (plans < 0.3) | (fails < 0.1), fails < 0.03)
    formula = heterogeneous.planning_status(0.6, timing_failure=0.1, number_failure=0.03)
    return Formula(formula["total"].iloc[0], float(births.mean()))


def _timing_later() -> Found:
    tfr = _run(_TIMING).tfr
    both = _run(_TIMING, 0.03).tfr
    note = (
        "With Q₁ = 0.03, a rise in Q₂ from 0 to 0.1 lengthens the time at risk and adds "
        f"{both.iloc[2] - both.iloc[0]:.2f} for good."
    )
    return Found(bool(np.isclose(tfr.iloc[0], tfr.iloc[2])), note=note)


def _timing_cohort() -> bool:
    before, _, after = _run(_TIMING).rates.to_numpy().T
    return bool(after[0] > before[0] and after[5:].sum() < before[5:].sum())


def _offset() -> Found:
    wanted = _run(0.1, 0.03, moving_target.step(0.5, 1)).wanted_tfr
    before, soon, later = wanted
    note = f"Wanted births go from {before:.2f} to {soon:.2f} after a year, and end at {later:.2f}."
    return Found(_raises(wanted) == [True, False], note=note)


def _at_risk(target: int) -> float:
    """Years spent as a terminator, with Lee's distribution slid to this mean."""
    run = heterogeneous.simulate(target, 0, shares=SHARES, steps_per_year=1)
    return float((1 - run.nonterminators[0]).sum())


CHECKS: Checks = {
    "accounting": lambda _: _accounting(),
    "timing_now": lambda _: _raises(_run(_TIMING).tfr)[0],
    "timing_later": lambda _: _timing_later(),
    "timing_cohort": lambda _: _timing_cohort(),
    "number": lambda _: all(_raises(_run(number=moving_target.step(0, 0.03)).tfr)),
    "offset": lambda _: _offset(),
    "exposure_two": lambda _: _at_risk(2),
    "exposure_six": lambda _: 100 * _at_risk(6) / _at_risk(2),
}
