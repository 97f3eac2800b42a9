"""The few layers that the correcting network needs, each with its own backward step.

They take the place of a framework, which would be many times the size of this package.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapfield.core.arrays import Floats

Weights = dict[str, Floats]
STEEPEST = 30  # the largest key, so that its exponential cannot overflow


@dataclass
class Node:
    """Rows of features, and the loss's slope at them. Tokens are rows in order of neighbour."""

    value: Floats
    slope: Floats | None = None

    def gain(self, slope: Floats) -> None:
        self.slope = slope if self.slope is None else self.slope + slope


class Pass:
    """One evaluation, which can then be run backwards. With `rng`, absent weights are drawn."""

    def __init__(self, weights: Weights, rng: np.random.Generator | None = None) -> None:
        self.weights, self.rng = weights, rng
        self.steps: list[tuple[Node, Callable[[Floats, Weights], None]]] = []

    def backward(self, slope: Floats) -> Weights:
        """The slope at each weight, from that at the last layer."""
        slopes: Weights = {}
        self.steps[-1][0].gain(slope)
        for node, back in reversed(self.steps):
            assert node.slope is not None
            back(node.slope, slopes)
        return slopes

    def linear(
        self, name: str, inputs: Node | Floats, width: int, bias: bool = True, spread: float = 1
    ) -> Node:
        values = inputs.value if isinstance(inputs, Node) else inputs
        matrix = self._weight(name, (values.shape[1], width), spread / values.shape[1] ** 0.5)
        outputs = values @ matrix
        if bias:
            outputs += self._weight(f"{name} bias", (width,), 0)

        def back(slope: Floats, slopes: Weights) -> None:
            slopes[name] = values.T @ slope
            if bias:
                slopes[f"{name} bias"] = np.ones(len(slope), slope.dtype) @ slope
            if isinstance(inputs, Node):
                inputs.gain(slope @ matrix.T)

        return self._step(outputs, back)

    def dense(self, name: str, inputs: Node | Floats, width: int, spread: float = 1) -> Node:
        return self.relu(self.linear(name, inputs, width, spread=spread))

    def relu(self, node: Node) -> Node:
        """In place, so `node` must have no other use."""
        outputs = np.maximum(node.value, 0, out=node.value)
        return self._step(outputs, lambda slope, _: node.gain(slope * (outputs > 0)))

    def plus(self, fresh: Node, other: Node) -> Node:
        """In place, so `fresh` must have no other use. A cell's row is added to all its tokens."""
        stacked = fresh.value.reshape(-1, *other.value.shape)
        stacked += other.value

        def back(slope: Floats, _: Weights) -> None:
            fresh.gain(slope)
            other.gain(slope.reshape(stacked.shape).sum(axis=0) if len(stacked) > 1 else slope)

        return self._step(fresh.value, back)

    def beside(self, left: Node, right: Node) -> Node:
        def back(slope: Floats, _: Weights) -> None:
            left.gain(slope[:, : left.value.shape[1]])
            right.gain(slope[:, left.value.shape[1] :].copy())

        return self._step(np.hstack([left.value, right.value]), back)

    def pooled(self, name: str, tokens: Node, cells: int) -> Node:
        """Each cell's mean token, with weights by softmax for each channel."""
        values = tokens.value.reshape(-1, cells, tokens.value.shape[1])
        keys = self.linear(name, tokens, values.shape[2], bias=False)
        attention = keys.value.reshape(values.shape)
        np.exp(np.clip(attention, -STEEPEST, STEEPEST, out=attention), out=attention)
        attention *= 1 / attention.sum(axis=0)
        mean = np.einsum("jct,jct->ct", attention, values)

        def back(slope: Floats, _: Weights) -> None:
            at_values, at_keys = attention * slope, values - mean
            at_keys *= at_values
            tokens.gain(at_values.reshape(tokens.value.shape))
            keys.gain(at_keys.reshape(tokens.value.shape))

        return self._step(mean, back)

    def _weight(self, name: str, shape: tuple[int, ...], spread: float) -> Floats:
        if self.rng:
            self.weights[name] = self.rng.normal(0, spread, shape).astype(np.float32)
        return self.weights[name]

    def _step(self, value: Floats, back: Callable[[Floats, Weights], None]) -> Node:
        self.steps.append((Node(value), back))
        return self.steps[-1][0]
