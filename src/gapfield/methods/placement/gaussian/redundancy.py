"""Which sensors a network would miss least.

With A the inverse covariance of the readings and g_i the weights that sensor i gets at every site,
losing it adds sum_s w_s g_is^2 / A_ii to the weighted variance. Two sensors side by side each look
needless while the other stands, so they are retired one at a time, and the rest weighed anew.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from gapfield.core.arrays import Floats, Ints
from gapfield.methods.placement.gaussian.field import Field


def retirement(field: Field, sensors: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """Places in `sensors` from the least missed, and the expected RMSE once each has gone too."""
    share = np.where(np.isnan(field.mean), 0, weights)
    share = share / share.sum()
    worth = field.inflation * share * np.square(field.unit)
    precision = cho_solve(cho_factor(field.among(sensors)), np.eye(len(sensors)))
    overlap = np.zeros_like(precision)
    for part in field.parts(sensors):
        pulls = field.towards(part, sensors) @ precision * np.sqrt(worth[part])[:, None]
        overlap += pulls.T @ pulls

    standing, order, losses = np.arange(len(sensors)), [], []
    while len(standing):
        loss = overlap.diagonal() / precision.diagonal()
        least = int(loss.argmin())
        order.append(standing[least])
        losses.append(max(loss[least], 0))
        handed = precision[least] / precision[least, least]  # how the others take over its weights
        shift = np.outer(handed, overlap[least] - handed * overlap[least, least] / 2)
        rest = np.arange(len(standing)) != least
        overlap = (overlap - shift - shift.T)[rest][:, rest]
        precision = (precision - np.outer(handed, precision[least]))[rest][:, rest]
        standing = standing[rest]
    now = np.nansum(share * np.square(field.uncertainty(sensors)))
    return np.array(order), np.sqrt(now + np.cumsum(losses))
