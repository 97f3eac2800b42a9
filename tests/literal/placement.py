"""The placement methods and scores as their papers write them, at any cost."""

import numpy as np


def deim(modes):
    sensors = [np.abs(modes[:, 0]).argmax()]
    for k in range(1, modes.shape[1]):
        c = np.linalg.solve(modes[sensors, :k], modes[sensors, k])
        sensors.append(np.abs(modes[:, k] - modes[:, :k] @ c).argmax())
    return sensors


def others(modes, sensors):
    return [site for site in range(len(modes)) if site not in sensors]


def grow_determinant(modes, sensors, n):
    sensors = list(sensors)

    def volume(site):
        theta = modes[[*sensors, site]]
        return np.linalg.slogdet(theta.T @ theta)[1]

    while len(sensors) < n:
        sensors.append(max(others(modes, sensors), key=volume))
    return sensors


def rank_by_condition(modes, sensors):
    return sorted(others(modes, sensors), key=lambda site: np.linalg.cond(modes[[*sensors, site]]))


def local_extrema(image):
    found = np.zeros(image.shape, bool)
    for row, column in np.ndindex(image.shape):
        around = image[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
        found[row, column] = image[row, column] in (around.max(), around.min())
    return found


def scores(truth, estimate):
    """Epsilon, R2 and RMSE of one snapshot."""
    squares = np.square(truth - estimate)
    r2 = np.corrcoef(truth, estimate)[0, 1] ** 2
    return np.sqrt(squares.sum() / np.square(truth).sum()), r2, np.sqrt(squares.mean())
