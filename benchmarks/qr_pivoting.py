"""Sensor placement at the size of Zhou et al. (2022), against python-sensors and LAPACK.

It needs about 5 GB. An argument divides the number of grid rows, for a quick look.
"""

import sys

import numpy as np
from pysensors.optimizers import QR
from scipy.linalg import qr as lapack_qr
from scipy.linalg import svd

from benchmarks.timing import peak_bytes, record, timed
from gapfield.core.pod import pod_modes
from gapfield.datasets.twins.pm25_field import pm25_field
from gapfield.methods.placement import qr

ROWS, COLUMNS, MODES = 339, 432, 657


def from_snapshots(snapshots, n=MODES):
    return qr.choose(pod_modes(snapshots, MODES), n)


def by_lapack(snapshots):
    modes = svd(snapshots.T, full_matrices=False, check_finite=False)[0]
    return lapack_qr(modes.T, overwrite_a=True, mode="raw", pivoting=True, check_finite=False)[2]


def main(divisor=1):
    field = pm25_field(ROWS // divisor, COLUMNS, MODES).pm25
    snapshots = field.values.reshape(MODES, -1).astype(float)
    del field
    rows = []

    def note(task, against, ours, theirs, ratio, **more):
        shape = {"sites": snapshots.shape[1], "modes": MODES}
        rows.append({"task": task, "against": against, **shape, "ours": ours, "theirs": theirs})
        rows[-1] |= {"ratio": ratio, **more}

    def race(task, against, ours, theirs):
        (fast, sensors), (slow, expected) = timed(ours, 3), timed(theirs)
        same = np.mean(sensors == expected[:MODES])
        note(task, against, fast, slow, slow / fast, unit="s", same_sensors=same)
        return fast

    modes = pod_modes(snapshots, MODES)
    race(
        "pivoting",
        "python-sensors",
        lambda: qr.choose(modes, MODES),
        lambda: QR().fit(modes).get_sensors(),
    )
    modes = None
    whole = race(
        "snapshots_to_sensors",
        "LAPACK SVD and pivoted QR",
        lambda: from_snapshots(snapshots),
        lambda: by_lapack(snapshots),
    )

    tenth = snapshots[:, ::10].copy()
    part, _ = timed(lambda: from_snapshots(tenth), 2)
    note("growth", "a tenth of the sites", whole, part, whole / part, unit="s")

    # Twice as many sensors as modes is the case in which the papers form an N x N matrix.
    peak, given = peak_bytes(lambda: from_snapshots(snapshots, 2 * MODES)), snapshots.nbytes
    total = peak + given
    note("peak_memory", "the input", total / 1e6, given / 1e6, total / given, unit="MB")
    record("qr_pivoting", rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
