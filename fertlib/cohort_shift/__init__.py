"""Goldstein and Cassidy's model: each cohort shifts its own schedule, and the year sets the level.

Equation numbers are those of Goldstein and Cassidy, "Amplified Changes: An Analysis of Four
Dynamic Fertility Models", in Schoen (ed.), Dynamic Demographic Analysis, Springer. Age groups
are graduated to single years first, with a `DataNote`. A cohort is year − age, as in `lexis`.
"""

from fertlib._shifts.fitting import Fit, FitByOrder
from fertlib.cohort_shift._estimate import adjusted_tfr, doubtful, pace
from fertlib.cohort_shift._model import fit, forecast, momentum, surface
from fertlib.cohort_shift._timing import average_completed_fertility, timing_index

__all__ = [
    "Fit",
    "FitByOrder",
    "adjusted_tfr",
    "average_completed_fertility",
    "doubtful",
    "fit",
    "forecast",
    "momentum",
    "pace",
    "surface",
    "timing_index",
]
