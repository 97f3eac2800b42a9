"""Statistics of series with gaps, and the unbiased weights of least variance.

    [ Sigma  b ] [ w  ]   [ g ]
    [ b'     0 ] [ mu ] = [ 1 ]

Sigma is the neighbours' covariance and g their covariance with the target. With b = 1 this is
ordinary kriging; with b the ratios of the neighbours' means to the target's it is P-BSHADE.
"""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.compiling import compiled

FEWEST_PAIRS = 3
ROUNDING = 1e-12  # IDW of one station is that station's value everywhere, but for rounding error


@compiled
def pair_statistics(x: Floats, y: Floats) -> tuple[int, float, float, float]:
    """Count, covariance, correlation and mean(y) / mean(x), over the places where both exist."""
    n, x0, y0 = 0, 0.0, 0.0
    sx = sy = sxx = syy = sxy = 0.0
    for i in range(len(x)):
        if np.isnan(x[i] + y[i]):
            continue
        if n == 0:
            x0, y0 = x[i], y[i]  # sums about a member, so that a constant's variance is exactly 0
        dx, dy = x[i] - x0, y[i] - y0
        n, sx, sy = n + 1, sx + dx, sy + dy
        sxx, syy, sxy = sxx + dx * dx, syy + dy * dy, sxy + dx * dy
    if n < FEWEST_PAIRS:
        return n, 0.0, np.nan, np.nan
    product, xx, yy = sxy - sx * sy / n, sxx - sx * sx / n, syy - sy * sy / n
    varies = xx > n * (ROUNDING * x0) ** 2 and yy > n * (ROUNDING * y0) ** 2
    correlation = product / np.sqrt(xx * yy) if varies else np.nan
    ratio = (n * y0 + sy) / (n * x0 + sx) if n * x0 + sx != 0 else np.nan
    return n, product / (n - 1), correlation, ratio


@compiled(error_model="numpy")
def unbiased_weights(joint: Floats, b: Floats, ridge: float) -> Floats:
    """The weights w, from the lower triangle of the covariance of neighbours and, last, target.

    `ridge` times the mean variance is added to the diagonal. Covariances taken pair by pair need
    not be those of any real series, so the ridge grows fourfold until they are, with half to spare.
    """
    k = len(b)
    load = ridge * np.trace(joint) / (k + 1)
    if not 0 < load < np.inf:
        return np.full(k, np.nan)
    factor = np.empty((k + 1, k + 1))
    for _ in range(64):
        if _cholesky(joint, load / 2, factor):
            break
        load *= 4
    _cholesky(joint, load, factor)
    # With Sigma = L L', the factor's last row is L^-1 g; then w = L'^-1 (L^-1 g - mu L^-1 b).
    g, u = factor[k, :k], b.copy()
    for i in range(k):
        u[i] = (u[i] - _dot(factor[i], u, i)) / factor[i, i]
    w = g - u * (_dot(u, g, k) - 1) / _dot(u, u, k)
    for i in range(k - 1, -1, -1):
        w[i] /= factor[i, i]
        for j in range(i):
            w[j] -= factor[i, j] * w[i]
    return w


@compiled
def _cholesky(matrix: Floats, load: float, factor: Floats) -> bool:
    """Factor matrix + load I, if it is positive definite. LAPACK is slower at this size."""
    for i in range(len(matrix)):
        for j in range(i):
            factor[i, j] = (matrix[i, j] - _dot(factor[i], factor[j], j)) / factor[j, j]
        pivot = matrix[i, i] + load - _dot(factor[i], factor[i], i)
        if not pivot > 0:
            return False
        factor[i, i] = np.sqrt(pivot)
    return True


@compiled(inline="always")
def _dot(x: Floats, y: Floats, length: int) -> float:
    total = 0.0
    for i in range(length):
        total += x[i] * y[i]
    return total
