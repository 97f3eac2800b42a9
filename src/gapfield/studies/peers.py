"""Outside rivals for filling a raster: a 2-D array with NaN gaps in, a filled copy out."""

import numpy as np
from rasterio.fill import fillnodata
from skimage.restoration import inpaint_biharmonic

from gapfield.core.arrays import Floats


def gdal(raster: Floats) -> Floats:
    """GDAL's FillNodata with rasterio's defaults: it searches 100 pixels, and leaves the rest."""
    known = np.isfinite(raster)
    filled = fillnodata(np.array(raster, float), known.astype(np.uint8))
    return np.where(known, raster, filled)  # GDAL works in single precision


def biharmonic(raster: Floats) -> Floats:
    """scikit-image's biharmonic inpainting."""
    known = np.isfinite(raster)
    if known.all() or not known.any():
        return np.array(raster, float)
    return inpaint_biharmonic(np.where(known, raster, 0).astype(float), ~known)
