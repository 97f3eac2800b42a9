"""DINEOF of a station record."""

from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.dineof import reconstruct


def fill(
    record: Stations,
    *,
    max_modes: int = 20,
    smoothing: float = 0.01,
    passes: int = 3,
    tolerance: float = 1e-3,
    in_runs: bool = True,
    seed: int = 0,
) -> Estimate:
    found = reconstruct(
        record.values, record.hours, max_modes, smoothing, passes, tolerance, seed, in_runs=in_runs
    )
    return found.as_estimate(found.value, max_modes)
