"""Eigendecompositions in one order and with one sign, so that modes can be compared."""

import numpy as np

from gapfield.core.arrays import Floats


def descending_eigh(symmetric: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues from the largest, and eigenvectors as columns whose largest entry is positive."""
    values, vectors = np.linalg.eigh(symmetric)
    vectors = vectors[..., ::-1]
    largest = np.take_along_axis(vectors, np.abs(vectors).argmax(axis=-2, keepdims=True), axis=-2)
    return values[..., ::-1], vectors * np.sign(largest)
