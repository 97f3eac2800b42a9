"""Iterative EOF repair as the paper writes it: the whole day is decomposed in every iteration."""

import numpy as np


def repair(day, hours, station, modes=7, start=0.0, tolerance=0.01, max_iterations=100):
    """The value at `hours` after each number of modes, and the iterations that each took."""
    a = day.copy()
    a[hours, station] = start
    values, iterations = [], []
    for k in range(1, modes + 1):
        count, change = 0, np.inf
        while change > tolerance and count < max_iterations:
            v = np.linalg.eigh(a @ a.T)[1][:, ::-1]
            z = v.T @ a
            new = v[hours, :k] @ z[:k, station]
            change = np.abs(new - a[hours, station]).max()
            a[hours, station] = new
            count += 1
        values.append(new)
        iterations.append(count)
    return np.array(values), np.array(iterations)
