"""Lee's (1981, 2023) model of fertility when women want different numbers of children.

A woman who wants more children (a *nonterminator*) bears them at the steady rate m, and stops when
she has her target. Durations are years since she began childbearing.

The argument `shares` is the distribution of desired family size, in one of these forms:

- a list or array, in which `shares[k]` is the share of women who want k children;
- a Series or dict of shares by desired size, where sizes may be fractional;
- a frozen `scipy.stats` distribution, discrete or continuous, such as `gamma(4, scale=0.5)`.

The argument `target` is its mean D(t): a number, a function of time, or a Series by year. The
paths of `fertlib.moving_target`, such as `cycle` and `transition`, all serve.

The model dates from a paper of 1981. This package follows the lecture of 2023, which lists it.

Lee, R. D. (1981). Aggregate fertility flows and the distribution of family size desires. Paper
presented at the meetings of the Population Association of America, Washington, D.C., March.

Lee, R. D. (2023). Modeling fertility over age and time as striving toward a goal. Lecture slides,
Berkeley Formal Demography Workshop.
"""

from fertlib.heterogeneous._closed_form import ClosedForm, period_tfr
from fertlib.heterogeneous._contraception import (
    Offset,
    abortion_offset,
    planned_rate,
    planning_status,
    steady_tfr,
    years_at_risk,
)
from fertlib.heterogeneous._distribution import mean_target, share_wanting
from fertlib.heterogeneous._inversion import Inversion, implied_density, implied_shares
from fertlib.heterogeneous._schedule import age_schedule, duration_schedule
from fertlib.heterogeneous._simulation import Simulation, simulate
from fertlib.heterogeneous._whole_births import WholeBirths, simulate_whole_births

__all__ = [
    "ClosedForm",
    "Inversion",
    "Offset",
    "Simulation",
    "WholeBirths",
    "abortion_offset",
    "age_schedule",
    "duration_schedule",
    "implied_density",
    "implied_shares",
    "mean_target",
    "period_tfr",
    "planned_rate",
    "planning_status",
    "share_wanting",
    "simulate",
    "simulate_whole_births",
    "steady_tfr",
    "years_at_risk",
]
