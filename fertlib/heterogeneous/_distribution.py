"""Distributions of desired family size, discrete and continuous."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fertlib._base._validate import Floats, number, numbers
from fertlib.errors import InputError

# Sizes this close are the same size: 0.3 × 10 years must count as three children.
TINY = 1e-9
_TAIL = 1e-12
_CLASSES = 40
_LARGEST = 1000
_FASTEST = 5


@runtime_checkable
class Frozen(Protocol):
    """The part of a frozen `scipy.stats` distribution that is used here."""

    def sf(self, x: Any, /) -> ArrayLike: ...
    def isf(self, q: Any, /) -> ArrayLike: ...
    def support(self) -> tuple[ArrayLike, ArrayLike]: ...


Shares = ArrayLike | pd.Series | Mapping[int, float] | Mapping[float, float] | Frozen


@dataclass(frozen=True, eq=False)
class Discrete:
    """Classes of women: increasing `sizes`, and positive `weights` that sum to one."""

    sizes: Floats
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.sizes)

    def at_least(self, size: Floats) -> Floats:
        return np.asarray((self.sizes >= size[..., None] - TINY) @ self.weights)

    def more_than(self, size: Floats) -> Floats:
        return np.asarray((self.sizes > size[..., None] + TINY) @ self.weights)

    def capped_mean(self, cap: Floats) -> Floats:
        """The mean of min(size, cap)."""
        return np.asarray(np.minimum(self.sizes, cap[..., None]) @ self.weights)

    def classes(self) -> "Discrete":
        return self


class Continuous:
    """A continuous distribution, with the same methods as `Discrete`."""

    def __init__(self, frozen: Frozen) -> None:
        self._frozen = frozen
        # Knots even in size and even in probability, so that neither a tail nor a spike is missed.
        top = float(np.asarray(frozen.isf(_TAIL)))
        quantiles = np.asarray(frozen.isf(np.linspace(_TAIL, 1, 4001)), dtype=float)
        self._knots = np.union1d(np.linspace(0, top, 20001), quantiles)
        self._area = scipy.integrate.cumulative_trapezoid(
            self.at_least(self._knots), self._knots, initial=0
        )
        self.mean = float(self._area[-1])

    def at_least(self, size: Floats) -> Floats:
        return np.asarray(self._frozen.sf(size), dtype=float)

    more_than = at_least

    def capped_mean(self, cap: Floats) -> Floats:
        return np.asarray(np.interp(cap, self._knots, self._area))

    def classes(self) -> Discrete:
        """Classes of equal probability, each at its own mean, so that the mean is kept."""
        above = np.linspace(1, 0, _CLASSES + 1)
        edges = np.asarray(self._frozen.isf(np.maximum(above, _TAIL)), dtype=float)
        total_below = self.capped_mean(edges) - edges * above
        return Discrete(np.diff(total_below) * _CLASSES, np.full(_CLASSES, 1 / _CLASSES))


def distribution(shares: Shares) -> Discrete | Continuous:
    """`shares`, checked, in whichever form it was given."""
    if isinstance(shares, Frozen):
        return _from_scipy(shares)
    if isinstance(shares, Mapping):
        shares = pd.Series(shares)
    weights = numbers("Each share", shares, at_least=0)
    if weights.ndim != 1 or not weights.size:
        raise InputError("shares must list the share of women who want 0, 1, 2 ... children.")
    if abs(weights.sum() - 1) > 1e-6:
        raise InputError(f"shares must sum to 1, not {weights.sum():.7g}. Divide by their total.")
    labels = shares.index if isinstance(shares, pd.Series) else range(len(weights))
    sizes = numbers("Each desired size", np.asarray(labels), at_least=0)
    order = np.argsort(sizes)
    order = order[weights[order] > 0]
    return Discrete(sizes[order], weights[order] / weights.sum())


def _from_scipy(frozen: Frozen) -> Discrete | Continuous:
    try:
        lowest, top = float(np.asarray(frozen.support()[0])), float(np.asarray(frozen.isf(_TAIL)))
    except TypeError:
        raise InputError("shares must be one frozen distribution, such as gamma(4).") from None
    if not 0 <= lowest <= top <= _LARGEST:
        raise InputError(
            f"Desired sizes must lie between 0 and {_LARGEST}, but this distribution runs from "
            f"{lowest:g} to {top:g}. Use one such as gamma or truncnorm."
        )
    if not hasattr(frozen, "pmf"):
        return Continuous(frozen)
    sizes = np.arange(lowest, top + 1)
    return distribution(pd.Series(frozen.pmf(sizes), index=sizes))


def yearly_rate(name: str, value: float, *, zero: bool = False) -> float:
    """A checked rate in births per woman-year, which may be zero only if `zero` is true."""
    rate = number(name, value, at_least=0) if zero else number(name, value, above=0)
    if rate > _FASTEST:
        raise InputError(
            f"{name} of {rate:g} is too high. Give births per woman-year: divide per-1,000 rates "
            "by 1000."
        )
    return rate


def axis(name: str, values: ArrayLike, *, at_least: float | None = None) -> Floats:
    """One number or a list of them, as a checked array with one dimension."""
    array = np.atleast_1d(numbers(name, values, at_least=at_least))
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} must be one number or a flat list of at least one.")
    return array


def label(values: ArrayLike, name: str) -> pd.Index:
    """Checked `values` as an index. Whole numbers stay whole."""
    index: pd.Index = pd.Index(np.atleast_1d(np.asarray(values)).tolist(), name=name)
    return index


def mean_target(shares: Shares) -> float:
    """The mean desired family size, D = ∫ y f(y) dy = ∫ F(y) dy, in children (Lee 2023)."""
    return distribution(shares).mean


def share_wanting(shares: Shares, at_least: ArrayLike) -> pd.Series:
    """F(y): the share of women who want at least y children, for each y in `at_least`.

    F(y) is the sum or integral of f from y upwards (Lee 2023).
    """
    share = distribution(shares).at_least(axis("at_least", at_least, at_least=0))
    return pd.Series(share, index=label(at_least, "children"), name="share")
