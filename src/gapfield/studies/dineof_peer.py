"""pyDINEOF as a rival."""

from contextlib import redirect_stdout
from io import StringIO

import numpy as np
import pydineof
import xarray as xr

from gapfield.core.arrays import Floats


def pydineof_fill(stack: xr.DataArray, max_modes: int = 3, seed: int = 0) -> Floats:
    """Fill a positive (time, lat, lon) stack within its coordinate `mask`.

    Ten images allow pyDINEOF three modes at most. Its filter is the Fortran example's.
    """
    sea = stack["mask"].drop_vars("mask")
    with redirect_stdout(StringIO()):
        filled = pydineof.run_2D(
            stack.drop_vars("mask"), sea, nev=max_modes, ncv=max_modes + 6, rec=False, seed=seed
        )
    return np.asarray(filled, float)
