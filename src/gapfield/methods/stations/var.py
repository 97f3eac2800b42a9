"""The mean of the gaps given all observed cells, under a vector autoregression of order 2.

    z[t] = A1 z[t-1] + A2 z[t-2] + B cycle[t] + e[t],   e[t] ~ N(0, S)

z is the record, square-rooted if it is an amount. Large networks are cut into neighbourhoods.
Intervals come from the errors on copies of the record's own gaps. This is `auto`'s first stage.
"""

from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.autoregression.filling import Rehearsed, fill_by

REHEARSED_CELLS, REHEARSALS = 60_000, 16


def fill(record: Stations, *, seed: int = 0) -> Estimate:
    return fill_by(record, Rehearsed.first_stage, REHEARSED_CELLS, REHEARSALS, seed)
