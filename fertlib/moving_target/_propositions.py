"""Lee's nine propositions, put to the test at given parameters."""

import warnings

import numpy as np
import pandas as pd

from fertlib._base._notes import note
from fertlib._base._validate import number
from fertlib.errors import DataNote
from fertlib.moving_target._cycles import amplification, cumulated_lag, duration_response, peak_lead
from fertlib.moving_target._lines import linear_tfr
from fertlib.moving_target._paths import step, transition
from fertlib.moving_target._solution import period_tfr, surfaces

_Result = tuple[str, float, tuple[object, ...]]  # What is measured, its value, the parts that hold.


def propositions(
    *, rate: float = 0.18, span: float = 20, cycle_length: float = 50, mean: float = 2.6
) -> pd.DataFrame:
    """A verdict on each of the nine propositions of Lee (1980), indexed 1 to 9.

    `verdict` is "holds", "holds in part" or "fails". It fails if the first of the tests below
    fails, and holds in part if only a second one does. `measure` says what `value` is.

    1. At a target of `mean`, a rise of a child a decade puts the TFR above its level under a
       constant target, and a fall puts it below. The rise puts it above the target itself.
    2. In proportion to its mean, the TFR swings more widely than a cyclical target. It does so in
       children too.
    3. With irreversibility, the TFR moves more when the target jumps up by a fifth than when it
       drops by a fifth.
    4. The TFR peaks before the target.
    5. Average cumulated fertility peaks after the target.
    6. The birth rate swings proportionately more at the last duration than at the first.
    7. The birth rate peaks before the target at the last duration.
    8. Cumulated fertility peaks after the target at the last duration.
    9. In the default `transition`, the TFR dips below its final level. It falls by more than the
       target over the middle ten years.

    Lee assumes that cohorts all but reach their target, and the second tests miss when they fall
    far short. No verdict depends on the size of a lead or lag: his "five years" describes the baby
    boom, and his Table 5 has leads of up to 13. All but the third use the basic model, in which
    births can be undone. A `DataNote` tells if the ninth's dip counts negative birth rates.
    """
    rate, span = number("rate", rate, above=0), number("span", span, above=0)
    cycle_length, mean = number("cycle_length", cycle_length), number("mean", mean, above=0)
    swing = float(amplification(rate, cycle_length, span=span))
    attained = -np.expm1(-rate * span)
    lead = float(peak_lead(rate, cycle_length, span=span))
    lag = float(cumulated_lag(rate, cycle_length, span=span))
    oldest = duration_response(rate, cycle_length, span)
    results: list[_Result] = [
        _trend(rate, span, mean),
        ("Swing of the TFR over swing of the target", swing, (swing > attained, swing > 1)),
        _asymmetry(rate, span, mean),
        ("Lead of the TFR (years)", lead, (lead > 0,)),
        ("Lag of average cumulated fertility (years)", lag, (lag > 0,)),
        ("Relative swing, oldest over youngest", float(oldest.swing), (oldest.swing > 1,)),
        ("Lead of the oldest women's rate (years)", float(oldest.lead), (oldest.lead > 0,)),
        (
            "Lag of the oldest women's cumulated fertility (years)",
            float(oldest.lag),
            (oldest.lag > 0,),
        ),
        _ski_jump(rate, span),
    ]
    rows = [
        ("holds" if all(parts) else "holds in part" if parts[0] else "fails", measure, value)
        for measure, value, parts in results
    ]
    index = pd.RangeIndex(1, 10, name="proposition")
    return pd.DataFrame(rows, index=index, columns=["verdict", "measure", "value"])


def _trend(rate: float, span: float, mean: float) -> _Result:
    with warnings.catch_warnings(action="ignore", category=DataNote):  # The fall is only compared.
        falling, steady, rising = linear_tfr(mean, [-0.1, 0, 0.1], rate=rate, span=span)
    parts = falling < steady < rising, rising > mean
    return "TFR minus a target that rises by a child a decade", rising - mean, parts


def _asymmetry(rate: float, span: float, mean: float) -> _Result:
    steady = linear_tfr(mean, 0, rate=rate, span=span)
    up, down = (
        period_tfr(step(mean, mean * factor), 0, rate=rate, span=span, irreversible=True).iloc[0]
        for factor in (1.2, 0.8)
    )
    ratio = float((up - steady) / (steady - down))
    # Irreversible results are good to four digits, so a smaller excess is no evidence.
    return "Response to a rise over response to a fall", ratio, (ratio > 1.001,)


def _ski_jump(rate: float, span: float) -> _Result:
    target = transition()
    times = np.r_[105, 115, np.linspace(100, 120 + span, 801)]
    with warnings.catch_warnings(action="ignore", category=DataNote):
        tfr = period_tfr(target, times, rate=rate, span=span).to_numpy()
        oldest = surfaces(target, times[tfr.argmin()], rate=rate, span=span, durations=span)
    dip = tfr[-1] - tfr.min()
    if oldest.rates.to_numpy().item() < 0:
        note(
            f"Proposition 9's dip of {dip:.2f} counts negative birth rates. For the TFR when "
            "births cannot be undone, give transition() to period_tfr with irreversible=True."
        )
    parts = dip > 1e-9 * tfr[-1], tfr[0] - tfr[1] > target(105) - target(115)
    return "Dip of the TFR below its final level, if births can be undone", dip, parts
