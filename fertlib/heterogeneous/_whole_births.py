"""Individual women with whole-number targets and whole births."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertlib._base._names import unknown
from fertlib._base._validate import Floats
from fertlib.errors import InputError
from fertlib.heterogeneous._distribution import Shares, distribution, yearly_rate
from fertlib.heterogeneous._grid import count, grid, note_floor, padded
from fertlib.moving_target._targets import Target

_STEPS_PER_YEAR = 10
_MOST_WOMEN = 20_000_000
_SPACINGS = ("regular", "random")


@dataclass(frozen=True, eq=False)
class WholeBirths:
    """What happened to the simulated women in the twelve months around each time."""

    tfr: pd.Series
    """Period total fertility, in births per woman."""
    parities: pd.DataFrame
    """Women who reached the end of their span: shares by children ever born (rows) and time."""


def simulate_whole_births(
    target: Target,
    times: ArrayLike,
    *,
    shares: Shares,
    birth_rate: float = 0.3,
    span: float = 20,
    spacing: str = "regular",
    women: int = 2000,
    seed: int = 0,
) -> WholeBirths:
    """Follow women who want, and have, whole numbers of children (Lee 2023).

    This is the lecture's other way to change a discrete distribution: when the mean `target` rises
    by 0.1, a tenth of the women at each size want one child more. Women move in a random order
    that they keep for life, and a fall takes back the latest moves first, so the distribution
    depends on the current mean alone. `shares`, `birth_rate` and `span` are as in `simulate`.

    `spacing` says how births come at the rate m to a woman who wants more. With "regular" she has
    one for each 1/m years of wanting more, from a random point in that rhythm, which gives the
    lecture's mx births on average. With "random" she has the same chance of one at every moment.

    `women` begin childbearing each year (rounded up to a multiple of ten). The standard error of
    the TFR is at most about √(TFR / women). The same arguments and `seed` give the same result.
    """
    steps = grid(times, span, _STEPS_PER_YEAR, margin=0.5)
    classes = distribution(shares).classes()
    chance = yearly_rate("birth_rate", birth_rate) / _STEPS_PER_YEAR
    if spacing not in _SPACINGS:
        raise unknown("spacing", spacing, _SPACINGS)
    depth, periods = len(steps.fractions), len(steps.middles)
    shape = periods, -(-count("women", women, at_least=1) // _STEPS_PER_YEAR)
    if shape[0] * shape[1] > _MOST_WOMEN:
        raise InputError(
            f"That is {shape[0] * shape[1]:,} women in all, and the limit is {_MOST_WOMEN:,}. "
            "Ask for fewer women or a shorter period."
        )
    generator = np.random.default_rng(count("seed", seed, at_least=0))
    shift = (padded(target, steps.times, span)(steps.middles) - classes.mean).astype(np.float32)
    note_floor(float(classes.sizes[0] + shift.min()))

    # Row c is the cohort that begins at node c. A woman's target is floor(wish + shift).
    wish = generator.choice(classes.sizes, shape, p=classes.weights) + generator.random(shape)
    wish = wish.astype(np.float32)
    rhythm = generator.random(shape, dtype=np.float32)
    # Her clock runs while she wants more. She gives birth as it passes rhythm, 1 + rhythm ...
    clock, children = np.zeros((2, *shape), dtype=np.float32)
    births = np.zeros(periods)
    for i, fraction in enumerate(steps.fractions):
        n, pace = periods - i, float(chance * fraction)
        wanted = np.floor(wish[:n] + shift[i:, None])
        if spacing == "regular":
            clock[:n] += (wanted - clock[:n]).clip(0, pace)
            born = clock[:n] > children[:n] + rhythm[:n]
        else:
            born = generator.random(wanted.shape, dtype=np.float32) < pace
        born &= children[:n] < wanted
        children[:n] += born
        births[i:] += born.sum(axis=1)

    def yearly(values: Floats) -> Floats:
        total, edges = np.append(0, np.cumsum(values)), steps.nodes[depth - 1 :]
        start, end = (np.interp(steps.times + half, edges, total) for half in (-0.5, 0.5))
        return np.asarray((end - start) / _STEPS_PER_YEAR)

    finished = children[: periods - depth + 1]
    parities = [yearly((finished == k).mean(axis=1)) for k in range(int(finished.max()) + 1)]
    return WholeBirths(
        pd.Series(yearly(births[depth - 1 :] / shape[1]), steps.index, name="tfr"),
        pd.DataFrame(np.array(parities), pd.RangeIndex(len(parities), name="parity"), steps.index),
    )
