"""A small neural network that gives three quantiles of the first stage's error in a gap.

    context = relu(own features)
    token_j = relu(neighbour j's features + context)
    pooled  = sum_j softmax_j(key of token_j) * token_j
    output  = two more layers on (context, pooled)

All neighbours share their weights, so it learns from little data which of them to trust. A deep
one looks at them a second time, knowing what they said together. It is trained on the pinball
loss, with orthogonalised momentum (Muon) for the inner matrices and Adam for the rest.
"""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.methods.stations.autoregression.features import Features
from gapfield.methods.stations.autoregression.layers import Pass, Weights
from gapfield.methods.stations.autoregression.packing import unpacked

LEVELS = np.array([0.1, 0.5, 0.9], np.float32)
EMPHASIS = np.array([0.5, 2, 0.5], np.float32)  # the median matters most
BATCH, RATE, DECAY = 512, 8e-3, 0.3
SOFTNESS = 0.1  # the loss is rounded within this distance of its corner


class Shape(NamedTuple):
    width: int
    token: int
    deep: bool


LIGHT, DEEP = Shape(64, 32, False), Shape(128, 48, True)


class Network:
    def __init__(self, examples: Features, shape: Shape, rng: np.random.Generator) -> None:
        self.shape = shape
        self.weights: Weights = {}
        self.forward(examples.rows(np.arange(1)), Pass(self.weights, rng))
        self.weights["output bias"] += 2 * LEVELS - 1

    def __call__(self, features: Features) -> Floats:
        """(cell, level)."""
        return self.forward(features, Pass(self.weights))

    def forward(self, features: Features, net: Pass) -> Floats:
        (width, token, deep), cells = self.shape, len(features.own)
        by_rank = features.neighbours.transpose(1, 0, 2)
        near = unpacked(by_rank.reshape(-1, by_rank.shape[-1]))
        context = net.dense("context", unpacked(features.own), width)
        tokens = net.linear("token", near, token, bias=False)
        tokens = net.relu(net.plus(tokens, net.linear("query", context, token)))
        both = net.beside(context, net.pooled("key", tokens, cells))
        if deep:
            context = net.plus(net.linear("gist", net.dense("heard", both, width), width), context)
            tokens = net.linear("second token", tokens, token, bias=False, spread=0.7)
            tokens = net.plus(tokens, net.linear("reminder", near, token, bias=False, spread=0.7))
            tokens = net.relu(net.plus(tokens, net.linear("second query", context, token)))
            both = net.beside(context, net.pooled("second key", tokens, cells))
        last = net.dense("last", net.dense("joint", both, width), width // 2)
        return net.linear("output", last, LEVELS.size, spread=0.1).value

    def train(
        self, examples: Features, errors: Floats, odds: Floats, steps: int, rng: np.random.Generator
    ) -> None:
        """Examples are drawn in proportion to their `odds`."""
        mean, square = ({name: 0 * w for name, w in self.weights.items()} for _ in range(2))
        draws = np.repeat(np.arange(odds.size), rng.multinomial(steps * BATCH, odds / odds.sum()))
        for step, drawn in enumerate(rng.permutation(draws).reshape(steps, BATCH), 1):
            net = Pass(self.weights)
            output = self.forward(examples.rows(drawn), net)
            above = np.clip((output - errors[drawn, None]) / SOFTNESS, -1, 1) / 2 + 0.5
            rate = RATE * min(step / 30, 1) * (1 - (step - 1) / steps)
            for name, slope in net.backward((above - LEVELS) * EMPHASIS / BATCH).items():
                mean[name] += 0.1 * (slope - mean[name])
                if slope.ndim == 2 and name != "output":
                    change = _orthogonalised(mean[name]) * (0.2 * max(slope.shape) ** 0.5)
                else:
                    square[name] += 0.01 * (slope**2 - square[name])
                    change = mean[name] / (np.sqrt(square[name] / (1 - 0.99**step)) + 1e-8)
                self.weights[name] -= rate * (change + DECAY * self.weights[name])


def _orthogonalised(matrix: Floats) -> Floats:
    """The matrix with its singular values pushed towards 1, by Newton-Schulz iteration."""
    matrix = matrix / (np.linalg.norm(matrix) + 1e-12)
    for _ in range(3):
        gram = matrix.T @ matrix
        matrix = 3.4445 * matrix + matrix @ (2.0315 * gram @ gram - 4.775 * gram)
    return matrix
