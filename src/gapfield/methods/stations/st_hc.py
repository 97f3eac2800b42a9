"""ST-HC (Deng et al. 2016): P-BSHADE in space and in time, blended by correlation.

    estimate = (rS FS + rT FT) / (rS + rT)

rS and rT are the mean correlations of the neighbours behind FS and FT. The original first divides
the network into homogeneous regions; here it is one region.
"""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.two_step import fine, windows
from gapfield.methods.stations.two_step.fine import Fine


def fill(
    record: Stations, *, neighbours: int = 10, window: bool = True, ridge: float = fine.RIDGE
) -> Estimate:
    """Without `window`, every time is compared with every other, which is slow on long records.

    Where only one of FS and FT exists, it stands alone.
    """
    span = windows.dynamic(record.values) if window else None
    space = fine.spatial(record.values, record.wanted, span, neighbours, ridge)
    time = fine.temporal(record.values, record.wanted, span, neighbours, ridge)
    value = record.values
    for estimate in (blend(space, time), space.value, time.value):
        value = np.where(np.isnan(value), estimate, value)
    return Estimate(value, chosen=fine.caps(len(record.lon) if window else max(value.shape)))


def blend(space: Fine, time: Fine) -> Floats:
    """NaN unless both exist. Neighbours that correlate negatively count for next to nothing."""
    rs, rt = (np.maximum(part.correlation, 1e-6) for part in (space, time))
    return (rs * space.value + rt * time.value) / (rs + rt)
