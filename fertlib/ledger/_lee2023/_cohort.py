"""A cohort with fixed targets: from their distribution to fertility by duration, and back."""

import numpy as np
import pandas as pd

from fertlib import heterogeneous
from fertlib._base._validate import Floats
from fertlib.ledger._judge import Checks, Formula
from fertlib.ledger._lee2023._cases import SHARES

_M = 0.3


def _simulated(shares: Floats = SHARES, m: float = _M) -> Floats:
    """Births in each year of duration, to women who stop at their targets."""
    mean = heterogeneous.mean_target(shares)
    run = heterogeneous.simulate(mean, 0, shares=shares, birth_rate=m, steps_per_year=1)
    return run.rates[0].to_numpy(dtype=float)


def _more_wanting(size: int) -> Floats:
    """Lee's distribution, after a third of all women switch to `size`."""
    return np.asarray(SHARES * 2 / 3 + (np.arange(len(SHARES)) == size) / 3)


def _falls_faster(changed: Floats, start: int, end: int) -> bool:
    usual = _simulated()
    return bool(changed[end] / changed[start] < usual[end] / usual[start] - 1e-9)


def _quick() -> bool:
    fast = _simulated(m=0.4)
    return bool(fast[0] > _simulated()[0] and _falls_faster(fast, 0, 5))


def _level_only() -> bool:
    changed, usual = _simulated(_more_wanting(0)), _simulated()
    return bool(changed[0] < usual[0] and np.allclose(changed / changed[0], usual / usual[0]))


def _two() -> bool:
    changed = _simulated(_more_wanting(2))
    return _falls_faster(changed, 5, 8) and not _falls_faster(changed, 0, 5)


def _smooth() -> tuple[pd.Series, float, float]:
    """For exponential targets: fertility around duration 5, its slope, and the true f(5m)."""
    # The classes of targets are so narrow that mx passes two of them between these durations.
    sizes, durations = 0.0003 * (np.arange(100_000) + 0.5), [4.999, 5.001]
    weights = np.exp(-sizes / 1.5)
    targets = pd.Series(weights / weights.sum(), sizes)
    fertility = heterogeneous.duration_schedule(targets, durations, birth_rate=_M)["fertility"]
    slope = (fertility.iloc[1] - fertility.iloc[0]) / (durations[1] - durations[0])
    return fertility, float(slope), float(np.exp(-5 * _M / 1.5) / 1.5)


def _derivative() -> Formula:
    _, slope, density = _smooth()
    return Formula(-_M * density, slope, -(_M**2) * density)


def _inversion() -> Formula:
    fertility, slope, density = _smooth()
    return Formula(-slope / _M, density, heterogeneous.implied_density(fertility).iloc[0])


CHECKS: Checks = {
    "made_up_mean": lambda _: heterogeneous.mean_target(SHARES),
    # Throughout the sixth year, mx lies between 1 and 2.
    "schedule": lambda _: Formula(_M * SHARES[2:].sum(), _simulated()[5]),
    "few": lambda _: _falls_faster(_simulated(_more_wanting(1)), 0, 4),
    "quick": lambda _: _quick(),
    "none": lambda _: _level_only(),
    "two": lambda _: _two(),
    "derivative": lambda _: _derivative(),
    "inversion": lambda _: _inversion(),
    "own_survey": lambda _: None,
}
