"""The lecture's formula for period total fertility, and the conditions under which it holds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._notes import note
from fertlib._base._validate import Floats, number
from fertlib.heterogeneous._distribution import Shares, distribution, yearly_rate
from fertlib.heterogeneous._grid import padded
from fertlib.moving_target._targets import Function, Target, as_times

_NUDGE = 1e-5  # Years on either side of a time, for the slope of the target.
_SLACK = 1e-7
_FEW_BIRTHS = 0.001  # Per woman. The far tail of a distribution is always out of reach.
_LOOK_BACK = 201  # Points at which the target of the last span is examined.
_CAUSES = {
    "too_fast": "targets rise at least as fast as birth_rate",
    "out_of_reach": "some targets cannot be reached within the span",
    "after_fall": "a rise follows a fall",
    "below_zero": "some targets slide below zero",
}


@dataclass(frozen=True, eq=False)
class ClosedForm:
    """What the formula gives at each time, and whether it can be trusted there."""

    tfr: pd.Series
    """The formula's period TFR, whether or not its conditions hold."""
    acceleration: pd.Series
    """The acceleration effect k: the TFR less the mean target."""
    broken: pd.DataFrame
    """True where a condition fails: `too_fast`, `out_of_reach`, `after_fall`, `below_zero`."""

    @property
    def holds(self) -> pd.Series:
        """True at the times when every condition is met."""
        return ~self.broken.any(axis=1).rename("holds")


def period_tfr(
    target: Target,
    times: ArrayLike,
    *,
    shares: Shares | None = None,
    birth_rate: float = 0.3,
    span: float = 20,
    warn: bool = True,
) -> ClosedForm:
    """Period TFR by Lee's (2023) formula: D + D′(β − D/m) while D rises, and D otherwise.

    `target` is D(t), `birth_rate` is m and `span` is β. At a corner of D, the values on its two
    sides are averaged. The formula fails, and `simulate` should be used, in four cases:

    - `too_fast`: D′ ≥ m, or it was so lately and women have not yet caught up;
    - `out_of_reach`: targets above mβ cost more than 0.001 births per woman;
    - `after_fall`: D is rising, but some women have more children than they now want;
    - `below_zero`: sliding the distribution to the mean D takes some targets below zero.

    The result marks each of them, and a `DataNote` names them unless `warn` is false. `shares`
    serves only these checks. Without it they cannot see the largest and smallest targets: the mean
    stands for both, and any higher target within the last `span` years counts as a fall.
    """
    index = as_times(times)
    at = index.to_numpy(dtype=float)
    m, span = yearly_rate("birth_rate", birth_rate), number("span", span, above=0)
    path = padded(target, at, span)
    now = path(at)
    slopes = np.array([now - path(at - _NUDGE), path(at + _NUDGE) - now]) / _NUDGE
    acceleration = slopes.clip(min=0).mean(axis=0) * (span - now / m)

    lowest, unreached, window = now, now - m * span, np.full(len(at), span)
    if shares is not None:
        classes = distribution(shares).classes()
        lowest = now + classes.sizes[0] - classes.mean
        unreached = classes.mean - classes.capped_mean(m * span + classes.mean - now)
        # A higher target in the past matters only if some woman had time to pass today's.
        window = (span - lowest.clip(min=0) / m).clip(min=0)
    ago, gain = _gains(path, at, np.full(len(at), span))
    behind = (gain - m * ago).max(axis=1) > _SLACK
    fell = _gains(path, at, window)[1].min(axis=1) < -_SLACK
    steepest = slopes.max(axis=0)
    conditions = {
        "too_fast": behind | (steepest >= m - _SLACK),
        "out_of_reach": unreached > _FEW_BIRTHS,
        "after_fall": fell & (steepest > _SLACK),
        "below_zero": lowest < -_SLACK,
    }
    result = ClosedForm(
        pd.Series(now + acceleration, index, name="tfr"),
        pd.Series(acceleration, index, name="acceleration"),
        pd.DataFrame(conditions, index),
    )
    if warn and not result.holds.all():
        causes = "; ".join(_CAUSES[name] for name, fails in conditions.items() if fails.any())
        note(
            f"The formula does not hold at {(~result.holds).sum()} of {len(at)} times: {causes}. "
            "See .broken for when, and use simulate there."
        )
    return result


def _gains(path: Function, at: Floats, window: Floats) -> tuple[Floats, Floats]:
    """Earlier moments within each time's window, as years ago, and the target's rise since."""
    ago = window[:, None] * np.linspace(0, 1, _LOOK_BACK)
    earlier = path((at[:, None] - ago).ravel()).reshape(ago.shape)
    return ago, earlier[:, :1] - earlier
