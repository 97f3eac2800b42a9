"""Small regressions, each `learn(inputs, targets) -> predict`, and folds of time to judge them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import run_lengths

Predict = Callable[[Floats], Floats]
FOLDS, BLOCKS, BINS = 5, 40, 63
NETWORK_STEPS, BATCH = 1500, 256


def folds_of(gaps: Bools) -> Ints:
    """For each step. A block is as long as a usual gap, or it would be told too much."""
    usual = np.median(run_lengths(gaps)[gaps])
    return np.arange(len(gaps)) // max(1, int(min(max(usual, 24), len(gaps) // 20))) % FOLDS


def strength(clues: Floats, errors: Floats, steps: Ints) -> Floats:
    """For each column of clues, the t statistic of its tie to the errors, over blocks of time."""
    both = np.column_stack([errors, clues])
    both = np.arcsinh(both / (np.abs(both).mean(axis=0) + 1e-30))
    both -= both.mean(axis=0)
    blocks = np.unique(steps * BLOCKS // (steps.max() + 1), return_inverse=True)[1]
    sums = np.array([np.bincount(blocks, clue * both[:, 0]) for clue in both.T[1:]])
    sums = np.sign(sums) * np.sqrt(np.abs(sums))  # so that one stormy block does not decide
    return np.abs(sums.mean(axis=1)) * np.sqrt(blocks.max()) / (sums.std(axis=1) + 1e-30)


def linear(inputs: Floats, targets: Floats, robust: bool = False) -> Predict:
    """Least squares with a light ridge and no intercept; if robust, with Huber's weights."""
    weights = np.ones(len(inputs))
    for _ in range(4 if robust else 1):
        weighted = inputs.T * weights
        gram = weighted @ inputs
        ridge = gram.diagonal() * (1e-3 + inputs.shape[1] / max(len(inputs), 1) ** 1.5) + 1e-12
        slopes = np.linalg.solve(gram + np.diag(ridge), weighted @ targets)
        if robust:
            misses = np.abs(targets - inputs @ slopes) + 1e-9
            weights = np.minimum(1, 2 * np.median(misses) / misses)
    return lambda new: new @ slopes


def trees(inputs: Floats, targets: Floats, seed: int, weights: Any = None, **own: Any) -> Predict:
    from sklearn.ensemble import HistGradientBoostingRegressor

    usual = {"max_iter": 150, "learning_rate": 0.07, "max_leaf_nodes": 24, "max_features": 0.35}
    model = HistGradientBoostingRegressor(
        **usual | own, max_bins=BINS, early_stopping=False, random_state=seed % 2**32
    )
    usable = ~np.isnan(inputs).all(axis=0)
    # Binned here, since with weights scikit-learn takes five times as long to bin as to fit.
    edges = np.nanquantile(inputs[:, usable], np.arange(1, BINS) / BINS, axis=0).T

    def binned(new: Floats) -> Floats:
        bins = np.column_stack(list(map(np.searchsorted, edges, new[:, usable].T)))
        return np.where(np.isnan(new[:, usable]), np.nan, bins)

    with _one_thread():
        model.fit(binned(inputs), targets, weights)

    def predict(new: Floats) -> Floats:
        with _one_thread():
            return model.predict(binned(new)) if len(new) else np.zeros(0)

    return predict


def network(inputs: Floats, targets: Floats, seed: int) -> Predict:
    """Smooth where trees are stepped, so the mean of the two is better than either."""
    from sklearn.neural_network import MLPRegressor

    centre, spread, size = inputs.mean(axis=0), inputs.std(axis=0) + 1e-6, targets.std() + 1e-12

    def scaled(new: Floats) -> Floats:
        return ((new - centre) / spread).clip(-5, 5).astype(np.float32)

    model = MLPRegressor(
        hidden_layer_sizes=(48, 24),
        alpha=0.03,
        batch_size=min(BATCH, len(inputs)),
        learning_rate_init=3e-3,
        random_state=np.random.RandomState(seed % 2**32),
    )
    examples = scaled(inputs), (targets / size).astype(np.float32)
    for _ in range(np.clip(NETWORK_STEPS * BATCH // len(inputs), 1, 30)):
        model.partial_fit(*examples)
    return lambda new: size * model.predict(scaled(new)) if len(new) else np.zeros(0)


@contextmanager
def _one_thread() -> Iterator[None]:
    """The folds already run side by side."""
    with _openmp().limit(limits=1):
        yield


@cache
def _openmp() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="openmp")
