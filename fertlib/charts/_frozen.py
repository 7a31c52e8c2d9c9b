"""The shading that marks years whose age pattern is frozen."""

from collections.abc import Collection, Iterable

import altair as alt

from fertlib.charts._style import GREY

# `page.figure` finds the shading by this description, and explains it in the caption.
FROZEN = "Shaded: the UN's age pattern is frozen here, so what rests on it is not to be trusted."


def band(frozen: Collection[int], drawn: Iterable[float | None]) -> list[dict[str, float]]:
    """The stretch to shade, if the chart reaches it.

    It takes in the year before the frozen ones, whose pace of postponement is measured from them.
    """
    last = max((year for year in drawn if year is not None), default=0)
    if not frozen or last < min(frozen) - 1:
        return []
    return [{"start": min(frozen) - 1.5, "end": min(max(frozen), last)}]


def shading(bands: list[dict[str, float]], keep: str = "true") -> list[alt.Chart]:
    """A layer that shades the bands for which the Vega expression `keep` holds, or no layer."""
    if not bands:
        return []
    return [
        alt.Chart(alt.Data(values=bands), description=FROZEN)
        .transform_filter(keep)
        .mark_rect(color=GREY, opacity=0.25, clip=True)
        .encode(x="start:Q", x2="end:Q")
    ]
