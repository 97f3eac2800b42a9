"""A small neural network that gives three quantiles of the first stage's error in a gap.

    context = relu(own features)
    token_j = relu(neighbour j's features + context)
    pooled  = sum_j softmax_j(key of token_j) * token_j
    output  = two more layers on (context, pooled)

All neighbours share their weights, so it learns from little data which of them to trust. It is
trained on the pinball loss, with orthogonalised momentum (Muon) for the inner matrices and Adam
for the rest, and is small enough to need no framework.
"""

from collections.abc import Callable

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.methods.stations.autoregression.features import Features
from gapfield.methods.stations.autoregression.packing import unpacked

LEVELS = np.array([0.1, 0.5, 0.9], np.float32)
EMPHASIS = np.array([0.5, 2, 0.5], np.float32)  # the median matters most
WIDTH, TOKEN = 64, 32
BATCH, RATE, DECAY = 512, 8e-3, 0.3
SOFTNESS = 0.1  # the loss is rounded within this distance of its corner

BIASED = ("context", "query", "joint", "last", "output")

Weights = dict[str, Floats]


class Network:
    def __init__(self, example: Features, rng: np.random.Generator) -> None:
        shapes = {
            "context": (example.own.shape[-1], WIDTH),
            "token": (example.neighbours.shape[-1], TOKEN),
            "query": (WIDTH, TOKEN),
            "key": (TOKEN, TOKEN),
            "joint": (WIDTH + TOKEN, WIDTH),
            "last": (WIDTH, WIDTH // 2),
            "output": (WIDTH // 2, LEVELS.size),
        }
        weights: Weights = {name: rng.normal(0, n**-0.5, (n, m)) for name, (n, m) in shapes.items()}
        weights |= {f"{name} bias": np.zeros(shapes[name][1]) for name in BIASED}
        weights |= {"output": 0.1 * weights["output"], "output bias": 2 * LEVELS - 1}
        self.weights = {name: w.astype(np.float32) for name, w in weights.items()}

    def __call__(self, features: Features) -> Floats:
        """(cell, level)."""
        return self.forward(features)[0]

    def forward(self, features: Features) -> tuple[Floats, Callable[[Floats], Weights]]:
        """The output, and a function from the loss's slope there to its slope at each weight."""
        weights, slopes = self.weights, {}

        def layer(name: str, inputs: Floats) -> Floats:
            outputs = inputs @ weights[name]
            if name in BIASED:
                outputs += weights[f"{name} bias"]
            return outputs

        def learn(name: str, inputs: Floats, slope: Floats) -> None:
            slopes[name] = inputs.T @ slope
            if name in BIASED:
                slopes[f"{name} bias"] = slope.sum(axis=0)

        def back(name: str, inputs: Floats, slope: Floats) -> Floats:
            learn(name, inputs, slope)
            return slope @ weights[name].T

        own = unpacked(features.own)
        by_rank = unpacked(features.neighbours.transpose(1, 0, 2).copy())
        stacked, near = (len(by_rank), len(own), TOKEN), by_rank.reshape(-1, by_rank.shape[-1])
        context = _relu(layer("context", own))
        tokens: Floats = layer("token", near).reshape(stacked)
        tokens += layer("query", context)
        tokens = _relu(tokens).reshape(-1, TOKEN)
        keys, values = layer("key", tokens).reshape(stacked), tokens.reshape(stacked)
        attention = _softmax(keys)
        pooled = np.einsum("jct,jct->ct", attention, values)
        both = np.hstack([context, pooled])
        joint = _relu(layer("joint", both))
        last = _relu(layer("last", joint))

        def backward(slope: Floats) -> Weights:
            slope = back("output", last, slope) * (last > 0)
            slope = back("last", joint, slope) * (joint > 0)
            at_context, at_pooled = np.hsplit(back("joint", both, slope), [WIDTH])
            at_values = attention * np.ascontiguousarray(at_pooled)
            at_keys = values - pooled
            at_keys *= at_values
            at_tokens = back("key", tokens, at_keys.reshape(-1, TOKEN))
            at_tokens += at_values.reshape(-1, TOKEN)
            at_tokens *= tokens > 0
            learn("token", near, at_tokens)
            at_context = at_context + back("query", context, at_tokens.reshape(stacked).sum(axis=0))
            learn("context", own, at_context * (context > 0))
            return slopes

        return layer("output", last), backward

    def train(
        self, examples: Features, errors: Floats, odds: Floats, steps: int, rng: np.random.Generator
    ) -> None:
        """Examples are drawn in proportion to their `odds`."""
        mean, square = ({name: 0 * w for name, w in self.weights.items()} for _ in range(2))
        draws = rng.choice(odds.size, (steps, BATCH), p=odds / odds.sum())
        for step, drawn in enumerate(draws, 1):
            output, backward = self.forward(Features(*(part.take(drawn, 0) for part in examples)))
            above = np.clip((output - errors[drawn, None]) / SOFTNESS, -1, 1) / 2 + 0.5
            rate = RATE * min(step / 30, 1) * (1 - (step - 1) / steps)
            for name, slope in backward((above - LEVELS) * EMPHASIS / BATCH).items():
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


def _relu(values: Floats) -> Floats:
    return np.maximum(values, 0, out=values)


def _softmax(keys: Floats) -> Floats:
    keys -= keys.max(axis=0)
    np.exp(keys, out=keys)
    keys /= keys.sum(axis=0)
    return keys
