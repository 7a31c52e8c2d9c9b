"""Integration of functions that may jump or bend at places that nobody has declared.

The places are found once, by splitting panels until the function is a polynomial on each. Every
integral is then a fixed Gauss rule on those panels, for all times at once. SciPy's adaptive rules
would search for the same jump again for each time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from fertlib._base._validate import Floats
from fertlib.errors import InputError
from fertlib.moving_target._targets import Function

_DEGREE = 16
_PROBES = chebyshev.chebpts2(_DEGREE + 1)  # These include the ends, so no jump hides beside one.
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_PROBES, _DEGREE)).T
_AREAS = chebyshev.chebval(1, chebyshev.chebint(_TO_SERIES.T, lbnd=-1)) / 2
_NODES, _WEIGHTS = legendre.leggauss(12)
_MOST_PANELS = 200_000
_BATCH = 20_000  # Panels integrated at a time, to bound memory.


def windows(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The starts and ends of the same stretches of time, with overlapping ones joined."""
    starts, ends = np.sort(starts), np.sort(ends)
    apart = starts[1:] > ends[:-1]
    return starts[np.r_[True, apart]], ends[np.r_[apart, True]]


def find_edges(function: Function, starts: Floats, ends: Floats, name: str) -> Floats:
    """Sorted points between which `function` is smooth, inside the windows `starts` to `ends`.

    The function is never called outside the windows.
    """
    starts, ends = windows(starts, ends)
    step = np.ceil((ends - starts).sum() / (_MOST_PANELS / 10))
    grids = [
        np.unique(np.r_[start, np.arange(np.floor(start) + 1, end, step or 1), end, start])
        for start, end in zip(starts, ends, strict=True)
    ]
    left = np.concatenate([grid[:-1] for grid in grids])
    right = np.concatenate([grid[1:] for grid in grids])
    if not left.size:
        return starts
    for tolerance in (1e-11, 1e-6):  # The second suits functions computed in single precision.
        edges = _refine(function, left, right, tolerance)
        if edges is not None:
            return edges
    raise InputError(
        f"The {name} changes too fast or too erratically to integrate. "
        "It must give the same value each time that it is asked."
    )


def integrate(
    integrand: Callable[[NDArray[np.intp], Floats], Floats],
    own: Floats,
    shifts: Floats,
    shifted: Floats,
) -> Floats:
    """For each i, the integral of ``integrand(i, s)`` over s from ``own[0]`` to ``own[-1]``.

    The integrand is smooth except at the points `own` and ``shifts[i] − shifted``. Both `own`
    and `shifted` are sorted.
    """
    first = np.searchsorted(shifted, shifts - own[-1])
    most = int((np.searchsorted(shifted, shifts - own[0]) - first).max())
    totals = np.zeros(len(shifts))
    size = max(1, _BATCH // (most + len(own)))
    for begin in range(0, len(shifts), size):
        rows = np.arange(begin, min(begin + size, len(shifts)))
        near = shifted.take(first[rows, None] + np.arange(most), mode="clip")
        cuts = np.clip(shifts[rows, None] - near, own[0], own[-1])
        cuts = np.sort(np.hstack([cuts, np.broadcast_to(own, (len(rows), len(own)))]))
        row, panel = np.nonzero(np.diff(cuts))
        left, right = cuts[row, panel], cuts[row, panel + 1]
        areas = integrand(rows[row, None], _spread(left, right, _NODES)) @ _WEIGHTS
        totals[rows] = np.bincount(row, areas * (right - left) / 2, len(rows))
    return totals


@dataclass(frozen=True)
class Piecewise:
    """A function as one Chebyshev series for each panel, quick to evaluate and to integrate."""

    edges: Floats
    series: Floats  # Coefficients by panels.

    @classmethod
    def of(cls, function: Function, edges: Floats) -> "Piecewise":
        """`function`, which is smooth between `edges`. It is sampled inside the panels only."""
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        values = function(_spread(edges[:-1], edges[1:], nodes))
        series = np.linalg.solve(chebyshev.chebvander(nodes, _DEGREE), values.T)
        # High terms are dropped where they add nothing to any integral, as for a step function.
        sizes = abs(series) @ np.diff(edges)
        degree = np.flatnonzero(sizes >= 1e-14 * sizes.max())[-1]
        return cls(edges, series[: degree + 1].astype(np.float64))

    def __call__(self, points: Floats) -> Floats:
        panel = np.searchsorted(self.edges[1:-1], points, side="right")
        left, right = self.edges[panel], self.edges[panel + 1]
        local = np.clip(2 * (points - left) / (right - left) - 1, -1, 1)
        return np.asarray(chebyshev.chebval(local, self.series[:, panel], tensor=False))

    def integral(self) -> "Piecewise":
        """The integral from the first edge."""
        series = chebyshev.chebint(self.series, lbnd=-1) * np.diff(self.edges) / 2
        areas = series.sum(axis=0)
        series[0] += areas.cumsum() - areas
        return Piecewise(self.edges, series)


def _refine(function: Function, left: Floats, right: Floats, tolerance: float) -> Floats | None:
    """The edges of panels on which `function` is smooth, or None if that takes too many."""
    window_ends = np.setxor1d(left, right)
    lefts, areas, limit = [], [], 0.0
    while left.size:
        if left.size > _MOST_PANELS:
            return None
        roughness, area, size = _probe(function, left, right)
        limit = max(limit, tolerance * size)
        done = (roughness <= limit) | (right - left <= 8 * np.spacing(np.maximum(abs(left), 1)))
        lefts.append(left[done])
        areas.append(area[done])
        cuts = _spread(left[~done], right[~done], np.linspace(-1, 1, 5))
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    edges = np.union1d(np.concatenate(lefts), window_ends)
    area = np.zeros(len(edges))  # Of the panel that starts at each edge.
    area[np.searchsorted(edges, np.concatenate(lefts))] = np.concatenate(areas)

    # Closing in on a jump leaves a trail of needless edges. Drop every other one while the
    # joined panel is still smooth and has the area of its parts.
    needed = np.isin(edges, window_ends)
    while not needed.all():
        trial = np.flatnonzero(~needed)[::2]
        left, right = edges[trial - 1], edges[trial + 1]
        roughness, joined, _ = _probe(function, left, right)
        parts = area[trial - 1] + area[trial]
        spare = (roughness <= limit) & (abs(joined - parts) <= limit * (right - left))
        needed[trial[~spare]] = True
        area[trial[spare] - 1] = parts[spare]
        kept = np.delete(np.arange(len(edges)), trial[spare])
        edges, area, needed = edges[kept], area[kept], needed[kept]
    return edges


def _probe(function: Function, left: Floats, right: Floats) -> tuple[Floats, Floats, float]:
    """How far each panel is from a polynomial, its area, and the largest value met."""
    values = function(_spread(left, right, _PROBES))
    roughness = abs(values @ _TO_SERIES[:, -4:]).max(axis=1)
    return roughness, values @ _AREAS * (right - left), float(abs(values).max())


def _spread(left: Floats, right: Floats, nodes: Floats) -> Floats:
    """Nodes on −1 to 1 moved to each panel, with the ends met exactly."""
    points = left[:, None] + (right - left)[:, None] * ((nodes + 1) / 2)
    if nodes[-1] == 1:
        points[:, -1] = right
    return points
