"""The mean of the gaps given all observed cells, under a vector autoregression of order 3.

    z[t] = A1 z[t-1] + A2 z[t-2] + A3 z[t-3] + B cycle[t] + e[t],   e[t] ~ N(0, S)

z is the record, square-rooted if it is an amount. Large networks are cut into neighbourhoods.
Intervals come from the errors on copies of the record's own gaps. This is `auto`'s first stage.
"""

import numpy as np

from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.autoregression.filling import Rehearsed, fill_by
from gapfield.methods.stations.autoregression.tasks import Budget

BUDGET = Budget(cells=60_000, rehearsals=16)


def fill(record: Stations, *, seed: int = 0) -> Estimate:
    return fill_by(record, Rehearsed.first_stage, BUDGET, np.ones(len(record.hours), bool), seed)
