"""Telling the user when the basic model's result rests on negative birth rates."""

import numpy as np

from fertlib._base._notes import note
from fertlib._base._validate import Floats
from fertlib.moving_target._adjustment import Adjustment
from fertlib.moving_target._targets import Function

STEPS = 40
# Almost any fall in the target takes the oldest women's rate a little below zero. In Figure 6 of
# Lee (1980) such rates cancel a twelfth of the births at worst.
_MOST_CANCELLED = 0.1
_NOISE = 1e-9
_CAUSE = (
    "The target has fallen below the births that women already have, and the basic model takes "
    "births back. With irreversible=True, period_tfr, surfaces and cohort do not."
)


def note_values(values: Floats) -> None:
    """Note any negative number of children still wanted, or negative birth rate."""
    if (np.asarray(values) < -_NOISE).any():
        note(f"Some birth rates are negative. {_CAUSE}")


def note_tfr(tfr: Floats, rates: Floats, span: Floats | float) -> None:
    """Note TFRs that rest on negative `rates`, whose first axis is evenly spaced durations."""
    negative = -np.trapezoid(np.minimum(rates, 0), axis=0) * span / (len(rates) - 1)
    cancelled = negative / np.maximum(tfr + negative, _NOISE)
    if (np.asarray(tfr) < -_NOISE).any():
        lowest = f"{np.min(tfr):.2f}".replace("-", "−")
        note(f"The TFR is negative, down to {lowest}, which no population can have. {_CAUSE}")
    elif (cancelled > _MOST_CANCELLED).any():
        note(
            f"The TFR rests on negative birth rates, which cancel up to {cancelled.max():.0%} of "
            f"the births at other durations. {_CAUSE}"
        )


def rough_rates(path: Function, now: Floats, adjustment: Adjustment) -> Floats:
    """Birth rates by duration and time, with the target taken as straight between `STEPS` steps.

    A is what is left of the target at marriage, and of each step's change in it since.
    """
    durations = np.linspace(0, adjustment.span, STEPS + 1)
    past, total = path(now - durations[:, None]), adjustment.total(durations)
    then = np.arange(STEPS + 1)[:, None] - np.arange(STEPS)  # The duration at each step's end.
    since, within = total[:, None] - total[then.clip(0)], np.diff(total)[(then - 1).clip(0)]
    kept = np.divide(-np.expm1(-within), within, out=np.ones_like(within), where=within > 0)
    left = np.where(then > 0, np.exp(-since) * kept, 0)
    additional = past * np.exp(-total)[:, None] - left @ np.diff(past, axis=0)
    return np.asarray(adjustment.rate(durations)[:, None] * additional)
