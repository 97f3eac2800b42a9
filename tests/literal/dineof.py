"""DINEOF at a known rank, with a full SVD in every iteration."""

import numpy as np


def dineof(values, modes, smoother, tolerance, shrink=False):
    gaps, mean = np.isnan(values), np.nanmean(values)
    state = np.where(gaps, 0, values - mean)
    for rank in range(1, modes + 1):
        for _ in range(300):
            time_modes, sizes, _ = np.linalg.svd(smoother @ state, full_matrices=False)
            maps = time_modes[:, :rank].T @ state
            if shrink:
                maps *= (sizes[:rank] / np.linalg.norm(maps, axis=1))[:, None]
            rebuilt = time_modes[:, :rank] @ maps
            change = np.sqrt(np.mean((rebuilt - state)[gaps] ** 2))
            state[gaps] = rebuilt[gaps]
            if change <= tolerance * np.nanstd(values):
                break
    return state + mean
