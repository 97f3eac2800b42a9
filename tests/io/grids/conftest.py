import warnings

import netCDF4
import numpy as np
import pytest
import rasterio
from compliance_checker.suite import CheckSuite

from gapfield.cli.app import run

UTM = rasterio.Affine(100, 0, 500_000, 0, -100, 5_500_000)


@pytest.fixture(scope="session")
def cf_faults():
    """What fails the IOOS checker at its normal level. It uses its own table of standard names."""
    from compliance_checker.cf.cf_1_8 import CF1_8Check

    suite = CheckSuite()
    suite.checkers = {"cf:1.8": CF1_8Check}

    def faults(path):
        with netCDF4.Dataset(path) as file, warnings.catch_warnings(action="ignore"):
            assert "standard_name_vocabulary" not in file.ncattrs()  # or it would download one
            results, errors = suite.run_all(file, ["cf:1.8"], skip_checks=[])["cf:1.8"]
        failed = [r for r in results if r.weight > 1 and r.value[0] < r.value[1]]
        return [*errors, *(text for r in failed for text in r.msgs or [r.name])]

    return faults


@pytest.fixture
def command(capsys):
    """The exit status, and all that was printed, with runs of spaces as one."""

    def ran(*words):
        with warnings.catch_warnings(action="always"):
            status = run([str(word) for word in words])
        return status, " ".join("".join(capsys.readouterr()).split())

    return ran


@pytest.fixture
def netcdf(tmp_path):
    """Writes variables, given as (dims, cells, attrs), just as they are. `a__b` is in group a."""

    def written(name="a.nc", about=None, form="NETCDF4", **variables):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        with netCDF4.Dataset(path, "w", format=form) as file:
            file.setncatts(about or {})
            for label, (dims, cells, *more) in variables.items():
                dims, cells, attrs = dims.split(), np.asarray(cells), dict(*more)
                for dim, size in zip(dims, cells.shape):
                    if dim not in file.dimensions:
                        file.createDimension(dim, size)
                kind = str if cells.dtype.kind == "U" else cells.dtype
                code = attrs.pop("_FillValue", None)
                made = file.createVariable(label.replace("__", "/"), kind, dims, fill_value=code)
                made.set_auto_maskandscale(False)
                made.setncatts(attrs)
                with warnings.catch_warnings(action="ignore"):
                    made[...] = cells.astype(object) if kind is str else cells
        return path

    return written


@pytest.fixture
def tiff(tmp_path):
    def written(bands, name="a.tif", tags=None, names=None, **profile):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        bands = np.reshape(bands, (-1, *np.shape(bands)[-2:]))
        profile = {"crs": 32633, "transform": UTM, "dtype": bands.dtype} | profile
        profile |= dict(zip(("count", "height", "width"), bands.shape))
        with rasterio.open(path, "w", "GTiff", **profile) as out:
            out.write(bands)
            out.update_tags(**tags or {})
            out.descriptions = names or out.descriptions
        return path

    return written
