"""Place sensors where they most lower the posterior variance of the whole field.

    minimise  sum_i w_i Var(x_i | readings)   over the networks that meet the constraints

The variance is that of a Gaussian model of the history (gaussian/field.py), whose conditional mean
then rebuilds fields from readings. Sites are chosen under the model's default settings, on which
they depend little; the settings for rebuilding are then validated for those very sites.
"""

from dataclasses import replace

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.methods.placement.constraints import Constraints
from gapfield.methods.placement.gaussian.field import Field
from gapfield.methods.placement.gaussian.places import scaled_places
from gapfield.methods.placement.gaussian.search import Search
from gapfield.methods.placement.gaussian.settings import Settings, validated
from gapfield.methods.placement.history import History


def choose(
    history: History,
    constraints: Constraints,
    weights: Floats,
    noise: Floats,
    points: Floats | None = None,
    *,
    modes: int | None = None,
    seed: int = 0,
) -> tuple[Ints, Field]:
    """The sensors in rank order, and the model that rebuilds fields from their readings."""
    root = bool(np.nanmin(history.values) >= 0)
    field = Field.fit(history.values, history.doubt, noise, root, modes)
    places = scaled_places(points, field.shapes)
    start = Settings(root, blend=0.0) if places is None else Settings(root)
    field = replace(field, places=places, **start._asdict())
    sensors = Search(field, constraints, weights * np.square(field.unit), seed).run()
    settings, inflation = validated(history, sensors, weights, noise, places, start, modes, seed)
    if settings.root != root:
        del field  # a large one takes as much memory as the history
        field = Field.fit(history.values, history.doubt, noise, settings.root, modes)
    field = replace(field, places=places, **settings._asdict(), inflation=inflation)
    field.prepare(sensors)
    return sensors, field
