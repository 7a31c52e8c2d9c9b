"""The TFR from a population pyramid, after Hauer and Schmertmann (2020).

`children` is C, the number of girls and boys aged 0-4. `women` is seven counts for ages 15-19 to
45-49, or a Series by age from which those ages are taken. `q5` is the chance of dying before age
five. Every estimate is of the mean TFR over the five years before the count.

For many pyramids at once, give `women` as a table with ages down the side and a column for each
pyramid, and `children` and `q5` as Series labelled like those columns. Results are then Series,
and a pyramid with a missing count has no value.

An estimate comes with a `DataNote` if it is below 0.5 or above 10, or if the share of the women
who are aged 25-34 is outside the 22% to 35% of the authors' pyramids, as it may be after migration.
"""

from fertlib.pyramid._bayes import Posterior, btfr
from fertlib.pyramid._identity import Identity, identity
from fertlib.pyramid._ratios import itfr, xtfr

__all__ = ["Identity", "Posterior", "btfr", "identity", "itfr", "xtfr"]
