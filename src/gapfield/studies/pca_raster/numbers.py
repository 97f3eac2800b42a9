"""Our value for each number that the report prints. All describe its design; none is a score."""

from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from gapfield.harness.numbers import SETTING, Number
from gapfield.harness.results import Results
from gapfield.methods.rasters.pca_steps import Recipe
from gapfield.studies.pca_raster.holes import MARGIN
from gapfield.studies.pca_raster.script import SIDES, SIZE

MEASURED = "measured in the input file"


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
        ("photograph", "valid_margin"): (MARGIN, SETTING),
        ("photograph", "window_side"): (SIZE, SETTING),
        ("photograph", "fill_directions"): (len(SIDES), SETTING),
    }
    for row in results.published.itertuples():
        yield Number.of(row, *ours[row.experiment, row.metric])
