"""Leave-one-out EOF repair at the paper's size, against a full decomposition in every iteration.

Ours rebuilds every value of a SYNTHETIC 168 x 4,983 record. The literal twin would take hours, so
it is timed on a random sample, and the two are compared per value.
"""

import numpy as np

from benchmarks.timing import record, timed
from gapfield.api.records import as_stations
from gapfield.datasets.twins.catalogue import amedas
from gapfield.methods.contract import Stations
from gapfield.methods.stations import spline
from gapfield.methods.stations.iterative_eof import leave_out
from tests.literal.iterative_eof import repair

SAMPLE = 500


def main() -> None:
    twin = as_stations(amedas(0, stations=4983, every_hour=True)["temperature"])
    values = spline.fill(twin).value
    leave_out(Stations.of(values[:24, :30]))  # compile first
    fast, withheld = timed(lambda: leave_out(Stations.of(values)))
    hours, stations = np.random.default_rng(0).integers(values.shape, size=(SAMPLE, 2)).T
    days = values.reshape(7, 24, -1)
    slow, literal = timed(
        lambda: [repair(days[h // 24], h % 24, s)[0] for h, s in zip(hours, stations)]
    )
    row = {
        "data": "SYNTHETIC twin of amedas",
        "values": values.size,
        "seconds": fast,
        "microseconds_per_value": 1e6 * fast / values.size,
        "literal_sample": SAMPLE,
        "literal_microseconds_per_value": 1e6 * slow / SAMPLE,
        "speedup": slow / SAMPLE / (fast / values.size),
        "largest_difference": np.abs(withheld.estimates[hours, stations] - literal).max(),
    }
    record("eof_repair", [row])


if __name__ == "__main__":
    main()
