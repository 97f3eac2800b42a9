"""Our DINEOF against pyDINEOF on alboran_sst, with the same filter, modes and tolerance."""

import numpy as np

from benchmarks.timing import record, timed
from gapfield.api.records import as_grid
from gapfield.core.gaps import scattered_cells
from gapfield.core.metrics import rmse
from gapfield.datasets.loading import load
from gapfield.methods.rasters import dineof
from gapfield.studies.dineof_peer import pydineof_fill

MODES = 3  # the most that pyDINEOF allows for ten images


def main() -> None:
    sst, rows = load("alboran_sst")["sst"], []
    for seed in range(3):
        hidden = scattered_cells(sst.notnull().values, 0.03, np.random.default_rng(seed))
        shown = sst.where(~hidden)
        grid = as_grid(shown)
        own_time, own = timed(
            lambda g=grid, s=seed: dineof.fill(g, max_modes=MODES, seed=s).value, 3
        )
        peer_time, peer = timed(lambda x=shown, s=seed: pydineof_fill(x, MODES, s), 3)
        truth = np.where(hidden & np.isfinite(own) & np.isfinite(peer), sst, np.nan)
        rows.append(
            {"seed": seed, "seconds": own_time, "pydineof_seconds": peer_time}
            | {"ratio": peer_time / own_time}
            | {"rmse": rmse(truth, own), "pydineof_rmse": rmse(truth, peer)}
        )
    record("dineof", rows)


if __name__ == "__main__":
    main()
