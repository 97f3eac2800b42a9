"""A Gaussian model of the field, learnt from its history.

Each site's values, or their square roots, are standardised. With r the sample correlation of two
sites, the model's correlation is

    c = (1 - blend) r [1 - taper + taper ((1 + r) / 2)^3] + blend Matern(distance / reach),

plus a nugget between a site and itself. The bracket damps weak correlations, which are mostly
sampling error, and needs no coordinates; without them the blend is 0. Products of correlation
matrices are positive semi-definite, and their rank is not limited by the number of snapshots, so
nothing collapses when sensors outnumber these.

Only the (site, mode) factor of r is stored; any block of c is made from it when needed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import cho_solve, cholesky, solve_triangular

from gapfield.core.arrays import Floats, Ints
from gapfield.core.decompositions import descending_eigh
from gapfield.core.workers import workers
from gapfield.methods.placement.gaussian import correlation
from gapfield.methods.placement.history import blocks
from gapfield.methods.placement.outages import outages

LARGE = 10**7  # sites x sensors, from which threads and single precision are worth having
ROUNDING = 1e-4  # the usual error that single precision may add, in standard deviations
BAND = 256  # sensors


@dataclass(frozen=True)
class Field:
    mean: Floats  # NaN at sites that were never observed
    spread: Floats
    shapes: Floats  # (site, mode), with r = shapes @ shapes.T
    noise: Floats  # a sensor's standard deviation at each site, in the data's units
    root: bool  # whether the model is of square roots
    places: Floats | None = None  # (site, axis), in units of the correlation's length
    taper: float = 0.0
    blend: float = 0.0
    reach: float = 1.0
    nugget: float = 0.0
    inflation: float = 1.0  # validated squared error over the model's own

    @classmethod
    def fit(
        cls, values: Floats, doubt: Floats, noise: Floats, root: bool, modes: int | None = None
    ) -> Self:
        """From a `History`'s values and doubt."""
        steps, sites = values.shape
        weights = _evening_weights(values) if root else np.full(steps, 1 / steps)
        mean, spread = np.empty(sites), np.empty(sites)
        shapes = np.empty((sites, steps), np.float32)
        for part in blocks(sites, steps):
            block = values[:, part].astype(float)
            block = np.sqrt(block) if root else block
            mean[part] = weights @ block
            block -= mean[part]
            scale = np.sqrt(weights @ np.square(block) / (1 - doubt[part]))
            varies = scale > 1e-12 * np.abs(mean[part])
            spread[part] = np.where(varies, scale, 0)
            block *= np.sqrt(weights)[:, None] / np.where(varies, scale, 1)
            shapes[part] = np.where(varies, block, 0).T
        if modes or steps > 2 * sites:
            shapes = _leading(shapes, modes or sites)
        return cls(mean, spread, shapes, noise, root)

    @cached_property
    def unit(self) -> Floats:
        """What one standardised unit is worth at each site, in the data's units."""
        slope = 2 * np.hypot(np.nan_to_num(self.mean), self.spread) if self.root else 1
        return self.spread * slope

    @cached_property
    def prepared(self) -> dict[bytes, Floats]:
        """The variance that a network leaves at each site, by its sensors' `tobytes`."""
        return {}

    def shared(self, rows: Ints | slice, columns: Ints, kind: DTypeLike = float) -> Floats:
        """A block of c, without the part that each site has to itself."""
        shapes = [np.asarray(self.shapes[sites], kind) for sites in (rows, columns)]
        c = correlation.taper(shapes[0] @ shapes[1].T, self.blend, self.taper)
        if self.places is not None and self.blend:
            places = (self.places[sites] / self.reach for sites in (rows, columns))
            correlation.add_matern(c, self.blend, *places)
            c[self.spread[rows] == 0] = c[:, self.spread[columns] == 0] = 0
        return c

    def own(self, sites: Ints) -> Floats:
        """The variance that no other site shares."""
        common = np.square(self.shapes[sites], dtype=float).sum(axis=1)
        common = correlation.taper(common, self.blend, self.taper)
        common += self.blend * (self.spread[sites] > 0)
        return np.maximum(1 - common, 0) + self.nugget

    def noise_variance(self, sites: Ints) -> Floats:
        unit = self.unit[sites]
        return np.square(self.noise[sites] / np.where(unit > 0, unit, 1))

    def among(self, sensors: Ints) -> Floats:
        """The covariance of the sensors' standardised readings."""
        private = self.own(sensors) + self.noise_variance(sensors)
        return self.shared(sensors, sensors) + np.diag(private)

    def towards(self, part: slice, sensors: Ints, kind: DTypeLike = float) -> Floats:
        """The (site, sensor) covariance for a run of sites."""
        cross = self.shared(part, sensors, kind)
        inside = np.flatnonzero((part.start <= sensors) & (sensors < part.stop))
        cross[sensors[inside] - part.start, inside] += self.own(sensors[inside])
        return cross

    def parts(self, sensors: Ints) -> list[slice]:
        return list(blocks(len(self.mean), max(len(sensors), self.shapes.shape[1])))

    def prepare(self, sensors: Ints) -> Floats | None:
        """The half of the work of rebuilding that no reading changes. A plan stores it."""
        if self.root and sensors.tobytes() not in self.prepared:
            self.prepared[sensors.tobytes()] = self._all_left(sensors, roughly=True)
        return self.prepared.get(sensors.tobytes())

    def reconstruct(self, sensors: Ints, readings: Floats) -> Floats:
        """(time, site) fields from (time, sensor) readings with any gaps."""
        self.prepare(sensors)
        fields = self.conditional_mean(sensors, readings, self.parts(sensors))
        exact = np.isfinite(readings) & (self.noise[sensors] == 0)
        fields[:, sensors] = np.where(exact, readings, fields[:, sensors])
        return fields

    def conditional_mean(self, sensors: Ints, readings: Floats, parts: list[slice]) -> Floats:
        """At the sites in `parts`, and 0 at the others."""
        among = self.among(sensors)
        factor = cholesky(among, lower=True)
        pulls = self._rounded(self._pulls(sensors, readings, among, factor), sensors)
        # Negative readings show that the quantity has no floor at zero after all.
        floor = np.where((readings < 0).any(axis=1, keepdims=True), -np.inf, 0)
        fields = np.zeros((len(readings), len(self.mean)))
        prepared = self.prepared.get(sensors.tobytes())

        def rebuild(part: slice) -> None:
            cross = self.towards(part, sensors, pulls.dtype)
            estimate = self.mean[part] + self.spread[part] * (pulls @ cross.T)
            if self.root:  # the mean of a square is the squared mean plus the variance
                left = self._left(cross, factor) if prepared is None else prepared[part]
                variance = np.square(self.spread[part]) * left
                estimate = np.maximum(estimate * np.abs(estimate) + variance, floor)
            fields[:, part] = estimate

        self._each(rebuild, parts, sensors)
        return fields

    def uncertainty(self, sensors: Ints) -> Floats:
        """Each site's expected root mean square error, in the data's units."""
        error = self.unit * np.sqrt(self.inflation * self._all_left(sensors, roughly=False))
        error[sensors] = np.minimum(error[sensors], self.noise[sensors])
        return np.where(np.isnan(self.mean), np.nan, error)

    def _is_large(self, sensors: Ints) -> bool:
        return len(self.mean) * len(sensors) > LARGE

    def _each(self, work: Callable[[slice], Any], parts: list[slice], sensors: Ints) -> list[Any]:
        if not self._is_large(sensors):
            return list(map(work, parts))
        with workers() as each:
            return each(work, parts, "Sites")

    def _all_left(self, sensors: Ints, roughly: bool) -> Floats:
        factor = cholesky(self.among(sensors), lower=True)
        if not self._is_large(sensors):
            parts = self.parts(sensors)
            return np.concatenate([self._left(self.towards(p, sensors), factor) for p in parts])
        # Products, unlike SciPy's solves, run on several threads. Bands skip the upper triangle.
        inverse = solve_triangular(factor, np.eye(len(factor)), lower=True)
        inverse = self._rounded(inverse, sensors) if roughly else inverse
        bands = [slice(n, n + BAND) for n in range(0, len(sensors), BAND)]

        def left(part: slice) -> Floats:
            cross = self.towards(part, sensors, inverse.dtype)
            whitened = (cross[:, : band.stop] @ inverse[band, : band.stop].T for band in bands)
            explained = sum(np.einsum("ps,ps->p", w, w).astype(float) for w in whitened)
            return np.maximum(1 + self.nugget - explained, 0)

        return np.concatenate(self._each(left, self.parts(sensors), sensors))

    def _rounded(self, weights: Floats, sensors: Ints) -> Floats:
        """Rows that multiply correlations, in single precision if they magnify its error little."""
        rounding = np.finfo(np.float32).eps * np.linalg.norm(weights, axis=1).max(initial=0)
        return weights.astype("f4") if self._is_large(sensors) and rounding < ROUNDING else weights

    def _pulls(self, sensors: Ints, readings: Floats, among: Floats, factor: Floats) -> Floats:
        """The standardised readings times the inverse covariance of the sensors that gave one."""
        scaled = np.sign(readings) * np.sqrt(np.abs(readings)) if self.root else readings
        spread = self.spread[sensors]
        anomalies = scaled - self.mean[sensors]
        scaled = np.divide(anomalies, spread, out=np.zeros(readings.shape), where=spread > 0)
        pulls = np.zeros(readings.shape)
        for rows, up in outages(readings):
            lower = factor if up.all() else cholesky(among[np.ix_(up, up)], lower=True)
            pulls[np.ix_(rows, up)] = cho_solve((lower, True), scaled[np.ix_(rows, up)].T).T
        return pulls

    def _left(self, cross: Floats, factor: Floats) -> Floats:
        """The standardised variance that the sensors leave."""
        whitened = solve_triangular(factor, cross.T, lower=True, check_finite=False)
        return np.maximum(1 + self.nugget - np.einsum("ps,ps->s", whitened, whitened), 0)


def _evening_weights(values: Floats) -> Floats:
    """Weights that fall with a snapshot's size, so that a few episodes do not set the model."""
    energy = sum(
        np.nansum(np.square(values[:, part], dtype=float), axis=1)
        for part in blocks(values.shape[1], len(values))
    )
    size = np.sqrt(energy)
    weights = 1 / np.maximum(size, size.mean() / 3 or 1)
    return weights / weights.sum()


def _leading(shapes: Floats, modes: int) -> Floats:
    """The factor of the best approximation of that rank, by way of the smaller Gram matrix."""
    sites, steps = shapes.shape
    if sites < steps:
        wide = shapes.astype(float)
        energy, vectors = descending_eigh(wide @ wide.T)
        return (vectors[:, :modes] * np.sqrt(np.maximum(energy[:modes], 0))).astype(np.float32)
    _, vectors = descending_eigh((shapes.T @ shapes).astype(float))
    return shapes @ vectors[:, :modes].astype(np.float32)
