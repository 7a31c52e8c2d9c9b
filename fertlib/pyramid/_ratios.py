"""The four estimators that are a multiple of the child-woman ratio."""

from typing import overload

import pandas as pd

from fertlib.errors import InputError
from fertlib.pyramid._inputs import Each, Women, pyramids

_MOST_IN_PRIME = 0.6


@overload
def itfr(children: Each, women: pd.DataFrame, q5: Each = ...) -> pd.Series: ...
@overload
def itfr(children: float, women: Women, q5: float = ...) -> float: ...
def itfr(children: Each, women: Women | pd.DataFrame, q5: Each = 0) -> Each:
    """The implied TFR, 7·C/W / (1 − 0.75·q₅), in births per woman.

    W is the number of women aged 15-49. This is iTFR without `q5`, and iTFR+ with it.
    """
    given = pyramids(children, women, q5)
    ratio = given.children / given.women.sum(axis=0)
    return given.result(7 * ratio / (1 - 0.75 * given.q5), "itfr")


@overload
def xtfr(children: Each, women: pd.DataFrame, q5: Each = ...) -> pd.Series: ...
@overload
def xtfr(children: float, women: Women, q5: float = ...) -> float: ...
def xtfr(children: Each, women: Women | pd.DataFrame, q5: Each = 0) -> Each:
    """The extended TFR, (10.65 − 12.55·π)·C/W / (1 − 0.75·q₅), in births per woman.

    π is the share of the women aged 15-49 who are 25-34. This is xTFR without `q5`, and xTFR+ with
    it. The coefficients come from national populations, where π is near 2/7. The multiplier
    falls to zero at π = 0.85 and is implausibly small well before, so π above 0.6 is refused.
    """
    given = pyramids(children, women, q5)
    total, share = given.women.sum(axis=0), given.prime
    if (share > _MOST_IN_PRIME).any():
        raise InputError(
            f"Women aged 25-34 are {share[share > _MOST_IN_PRIME][0]:.0%} of those aged 15-49, too "
            "many for xTFR's regression. Use btfr."
        )
    return given.result(
        (10.65 - 12.55 * share) * given.children / total / (1 - 0.75 * given.q5), "xtfr"
    )
