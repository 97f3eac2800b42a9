"""The annual cycle and the similar pixels of raster `auto`, one pixel or pair at a time."""

import numpy as np

from gapfield.methods.rasters import analogues as constants


def cycle_of_pixel(values, days, mean, covariance, noise):
    """The posterior mean as kriging over dates, where the fast code works on coefficients."""
    waves = [f(2 * np.pi * k * days / 365.2425) for k in range(1, 6) for f in (np.cos, np.sin)]
    basis, seen = np.column_stack([np.ones(len(days)), *waves]), np.isfinite(values)
    prior, matrix = basis @ mean, basis @ covariance @ basis.T
    among_seen = matrix[np.ix_(seen, seen)] + noise * np.eye(seen.sum())
    return prior + matrix[:, seen] @ np.linalg.solve(among_seen, (values - prior)[seen])


def similar_pixels(histories, shares, mean, places, known):
    features = shares[:, None] * (histories - mean)
    features = features - features.mean(axis=1, keepdims=True)
    features = (features / np.sqrt(np.square(features).sum(axis=0).mean())).T
    shape, count = (mean - mean.mean()) / mean.std(), len(known)

    def covariance(a, b):
        far = np.linalg.norm(places[:, a] - places[:, b])
        unlike = np.linalg.norm(
            [*(features[a] - features[b]), np.sqrt(constants.CONTRAST) * (shape[a] - shape[b])]
        )
        return (
            features[a] @ features[b]
            + constants.LIKENESS * (1 + (unlike + far / constants.LIKE_WITHIN) / 4) ** -4
            + constants.NEARNESS * (1 + far / constants.NEAR_WITHIN / 4) ** -4
            + constants.LEVEL
            + constants.CONTRAST * shape[a] * shape[b]
            + constants.NOISE * (a == b)
        )

    matrix = np.array([[covariance(a, b) for b in range(count)] for a in range(len(mean))])
    return mean[count:] + matrix[count:] @ np.linalg.solve(matrix[:count], known - mean[:count])
