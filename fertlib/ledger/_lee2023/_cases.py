"""The lecture's cases, shared by its rows."""

import numpy as np

from fertlib import ledger, moving_target

# His made-up distribution of targets, with "5+" as 5.
SHARES = ledger.printed("lee2023_shares")["share"].to_numpy(dtype=float)
MEAN = float(SHARES @ np.arange(len(SHARES)))
W = 8
CYCLE_LENGTH = 2 * np.pi * W
CYCLE = moving_target.cycle(2.6, 0.5, CYCLE_LENGTH)
