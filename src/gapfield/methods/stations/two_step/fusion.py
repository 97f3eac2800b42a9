"""The network that fuses the spatial and temporal estimates.

    y = c + sum_h v_h sigmoid(a_h + u_h . (FS, FT))

It learns on standardised variables by back-propagation of the squared error, one sample at a time.
A ninth of the samples (the paper's 80:10) only decides when to stop. Steps of a fixed size leave
the weights jittering, enough to lose to a plain mean of FS and FT, so at each check the linear
output layer is solved exactly.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from gapfield.core.arrays import Floats
from gapfield.core.compiling import compiled
from gapfield.core.errors import InputError

FEWEST_SAMPLES = 30
_STEPS_BETWEEN_CHECKS = (5_000, 25_000)  # as many as there are samples, within these bounds
_MOST_CHECKS = 100
_PATIENCE = 6
_OUTPUT_RIDGE = 1e-3


@dataclass(frozen=True)
class Network:
    hidden: Floats  # a row for each unit: u_h, then a_h
    output: Floats  # v, then c
    centre: float
    scale: float

    def __call__(self, inputs: Floats) -> Floats:
        """Estimates from (n, 2) inputs; NaN where either is missing."""
        x = (inputs - self.centre) / self.scale
        return self.centre + self.scale * (_activations(x, self.hidden) @ self.output)


def train(
    inputs: Floats, labels: Floats, units: int = 10, rate: float = 0.01, seed: int = 0
) -> Network | None:
    """The network that did best on the stopping samples; None if the samples are too few."""
    if units < 1 or not rate > 0:
        raise InputError("hidden_units must be at least 1, and learning_rate must be above 0")
    samples = np.column_stack([inputs, labels])
    samples = samples[np.isfinite(samples).all(axis=1)]
    if len(samples) < FEWEST_SAMPLES:
        return None
    rng = np.random.default_rng(seed)
    samples = rng.permutation(samples[np.lexsort(samples.T)])  # whatever order they came in
    stopping, learning = np.split(samples, [len(samples) // 9])
    centre, scale = float(learning[:, 2].mean()), float(learning[:, 2].std()) or 1.0
    learning = (learning - centre) / scale
    hidden, output = rng.uniform(-0.5, 0.5, (units, 3)), rng.uniform(-0.5, 0.5, units + 1)
    best, least, waited = None, np.inf, 0
    steps = np.clip(len(learning), *_STEPS_BETWEEN_CHECKS)
    for _ in range(_MOST_CHECKS):
        drawn = learning[rng.integers(len(learning), size=steps)]
        _back_propagate(drawn, hidden, output, float(rate))
        network = Network(hidden.copy(), _settled_output(learning, hidden), centre, scale)
        error = np.mean((network(stopping[:, :2]) - stopping[:, 2]) ** 2)
        best, least, waited = (network, error, 0) if error < least else (best, least, waited + 1)
        if waited == _PATIENCE:
            break
    return best


def _activations(x: Floats, hidden: Floats) -> Floats:
    """Each unit's response, and a last column of ones."""
    return np.column_stack([expit(x @ hidden[:, :2].T + hidden[:, 2]), np.ones(len(x))])


def _settled_output(samples: Floats, hidden: Floats) -> Floats:
    """Where the output weights are heading: least squares, with a ridge as the units are alike."""
    active = _activations(samples[:, :2], hidden)
    normal = active.T @ active + _OUTPUT_RIDGE * np.eye(len(hidden) + 1)
    return np.linalg.solve(normal, active.T @ samples[:, 2])


@compiled
def _back_propagate(samples: Floats, hidden: Floats, output: Floats, rate: float) -> None:
    active = np.empty(len(hidden))
    for i in range(len(samples)):
        fs, ft, error = samples[i, 0], samples[i, 1], output[-1] - samples[i, 2]
        for h in range(len(hidden)):
            active[h] = 1 / (1 + np.exp(-(hidden[h, 0] * fs + hidden[h, 1] * ft + hidden[h, 2])))
            error += output[h] * active[h]
        for h in range(len(hidden)):
            step = rate * error * output[h] * active[h] * (1 - active[h])
            hidden[h, 0] -= step * fs
            hidden[h, 1] -= step * ft
            hidden[h, 2] -= step
            output[h] -= rate * error * active[h]
        output[-1] -= rate * error
