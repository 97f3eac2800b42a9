"""Our value for each number that the report prints. All describe its design; none is a score."""

from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from gapfield.harness.numbers import SETTING, Number
from gapfield.harness.results import Results
from gapfield.methods.rasters.pca_steps import Recipe
from gapfield.studies.pca_raster.script import SIDES, SIZE

MEASURED = "measured in the author's file"


def replicated(results: Results) -> Iterable[Number]:
    sst = np.isnan(results.dataset("modis_sst")["sst"].values)
    photo = np.isnan(results.dataset("campus_photo")["observed"].values)
    boxes = ndimage.find_objects(ndimage.label(photo)[0])
    sides = [side.stop - side.start for box in boxes for side in box]
    ours = {
        ("parameters", "retained_variance_share"): (100 * Recipe().threshold, SETTING),
        ("SST raster", "rows"): (sst.shape[0], MEASURED),
        ("SST raster", "columns"): (sst.shape[1], MEASURED),
        ("SST raster", "missing_share"): (100 * sst.mean(), MEASURED),
        ("photograph", "rows"): (photo.shape[0], MEASURED),
        ("photograph", "columns"): (photo.shape[1], MEASURED),
        ("photograph", "holes"): (len(boxes), MEASURED),
        ("photograph", "hole_side"): (np.mean(sides), MEASURED),
        ("photograph", "window_side"): (SIZE, SETTING),
        ("photograph", "fill_directions"): (len(SIDES), SETTING),
    }
    for row in results.published.itertuples():
        if row.metric == "valid_margin":
            margin = narrowest_margin(boxes, photo.shape)
            reading = f"a lower bound, so ours is capped at it; the narrowest margin is {margin}"
            yield Number.of(row, min(margin, row.value), reading)
        else:
            yield Number.of(row, *ours[row.experiment, row.metric])


def narrowest_margin(boxes: list[tuple[slice, ...]], shape: tuple[int, ...]) -> int:
    """The fewest known pixels between a hole and the picture's border, or another hole."""
    starts = np.array([[side.start for side in box] for box in boxes])
    stops = np.array([[side.stop for side in box] for box in boxes])
    apart = np.maximum(starts[:, None] - stops, starts - stops[:, None]).max(axis=2)
    return int(min(starts.min(), (shape - stops).min(), *apart[np.triu_indices(len(boxes), 1)]))
