"""`auto` with every matrix written out, and every network judged from scratch."""

import numpy as np


def covariance(field):
    """In standardised units, from the equation in the module's docstring."""
    r = field.shapes.astype(float) @ field.shapes.astype(float).T
    c = (1 - field.blend) * r * (1 - field.taper + field.taper * ((1 + r) / 2) ** 3)
    if field.places is not None:
        d = np.linalg.norm(field.places[:, None] - field.places, axis=2) / field.reach
        c += field.blend * (1 + d) * np.exp(-d)
    np.fill_diagonal(c, np.maximum(c.diagonal(), 1) + field.nugget)
    return c


def gain_matrix(field, sensors):
    c, noise = covariance(field), np.diag((field.noise / field.unit)[sensors] ** 2)
    return c[:, sensors] @ np.linalg.inv(c[np.ix_(sensors, sensors)] + noise)


def variances(field, sensors):
    """In the data's units."""
    c = covariance(field)
    return np.diag(c - gain_matrix(field, sensors) @ c[sensors]) * field.unit**2


def greedy(field, weights, n):
    sensors = []
    for _ in range(n):
        others = [site for site in range(len(weights)) if site not in sensors]
        sensors.append(min(others, key=lambda s: weights @ variances(field, [*sensors, s])))
    return sensors


def retirement(field, weights, sensors):
    """Each sensor given up, with the weighted variance that is then left."""
    sensors = list(sensors)
    while sensors:
        left = {s: weights @ variances(field, [t for t in sensors if t != s]) for s in sensors}
        least = min(left, key=left.get)
        sensors.remove(least)
        yield least, left[least]
