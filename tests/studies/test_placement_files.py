import shutil
import tracemalloc

import numpy as np
import pytest
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.studies.placement.delivered import Clock
from gapfield.studies.placement.grids import block_means, product, read_grid
from tests.studies import placement_files as files


@pytest.fixture(scope="module")
def stack():
    return files.caqra(8, spacing=1)


@pytest.fixture(scope="module")
def hourly(tmp_path_factory, stack):
    folder = tmp_path_factory.mktemp("hourly")
    files.write_caqra_netcdf(folder, stack, files.hourly_names(2, (0, 8, 12, 20)))
    return folder


@pytest.mark.parametrize(
    ("clock", "steps", "hours"),
    [(Clock([8, 20]), [1, 3, 5, 7], [8, 20]), (Clock([8, 20], 8), [0, 2, 4, 6], [8, 20])],
)
def test_the_hours_are_chosen_on_the_declared_clock(hourly, stack, clock, steps, hours):
    grid = read_grid(hourly, clock=clock)
    np.testing.assert_array_equal(grid.pm25, stack[steps])
    np.testing.assert_array_equal(grid.lon, stack.lon)
    assert grid.time.dt.hour.values.tolist() == 2 * hours


def test_a_pattern_and_an_archive_read_as_the_folder_does(hourly, tmp_path):
    shutil.make_archive(tmp_path / "CN-Reanalysis20170101", "zip", hourly)
    whole = read_grid(hourly).pm25
    assert read_grid(tmp_path).pm25.equals(whole)
    assert read_grid(hourly / "*20170102*.nc").pm25.equals(whole[4:])


def test_daily_files_are_all_read_and_undeclared_fill_values_are_gaps(stack, tmp_path):
    spoilt = stack[:2].copy()
    spoilt.values[0, 0, :2] = -999, 9.97e36
    names = [f"CN-Reanalysis-daily-2017010{day}00.nc" for day in (1, 2)]
    files.write_caqra_netcdf(tmp_path, spoilt, names, level=False, format="NETCDF3_CLASSIC")
    grid = read_grid(tmp_path, clock=Clock([8, 20], 8))
    assert grid.time.dt.strftime("%d %H").values.tolist() == ["01 00", "02 00"]
    np.testing.assert_array_equal(grid.pm25, spoilt.where((spoilt > 0) & (spoilt < 1e9)))

    broken = tmp_path / names[1]
    broken.write_bytes(broken.read_bytes()[:-2000])
    with pytest.raises(InputError, match="cut short"):
        read_grid(tmp_path)


def test_listed_cells_go_back_on_their_grid_in_any_order(stack, tmp_path):
    inside = np.add.outer(np.arange(14), np.arange(18)) > 4
    files.write_caqra_csv(tmp_path, stack, inside)
    grid = read_grid(tmp_path)
    np.testing.assert_allclose(grid.pm25, np.where(inside, stack, np.nan), atol=0.006)
    np.testing.assert_allclose(grid.lat, stack.lat)
    assert str(grid.time.values[-1]).startswith("2017-02-01")


def test_listed_cells_of_another_grid_stay_scattered(stack, tmp_path):
    inside = np.ones((14, 18), bool)
    files.write_caqra_csv(tmp_path, stack.assign_coords(lat=stack.lat * 1.1), inside)
    grid = read_grid(tmp_path, 20)
    assert grid.pm25.shape == (8, 252)
    np.testing.assert_allclose(np.sort(grid.pm25), np.sort(stack.values.reshape(8, -1)), atol=0.006)


@pytest.mark.parametrize("thin", [False, True])
def test_lghap_is_turned_unpacked_and_averaged_over_land(tmp_path, thin):
    truth = files.write_lghap(tmp_path, 3).coarsen(lat=4, lon=4).mean()
    grid = product(str(tmp_path), (8, 14, 365), 0, thin)
    np.testing.assert_allclose(grid.pm25, truth, rtol=1e-5)
    np.testing.assert_allclose(grid.lat, truth.lat)
    assert grid.source.endswith("averaged to 14 x 8")


def test_memory_holds_a_few_maps_and_not_the_record(tmp_path):
    record = files.write_lghap(tmp_path, 24, 150, 250)
    tracemalloc.start()
    read_grid(tmp_path, shape=(15, 25))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < record.nbytes / 2


def test_uneven_blocks_use_every_cell_once():
    assert block_means(np.arange(7.0), [3]).tolist() == [0.5, 2.5, 5]


def another_grid(folder, stack):
    files.write_caqra_netcdf(folder, stack[:1, 1:], ["CN-Reanalysis2017010308.nc"])


def copy_as(name):
    return lambda folder, _: shutil.copy(folder / "CN-Reanalysis2017010108.nc", folder / name)


def write(name):
    return lambda folder, _: (folder / name).write_text("half a download")


def no_pm25(folder, stack):
    xr.Dataset({"AOD": stack[0]}).to_netcdf(folder / "CN-Reanalysis2017010308.nc")


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (another_grid, "other cells"),
        (no_pm25, "name one variable pm25"),
        (copy_as("copy-of-2017010108.nc"), "repeats 2017-01-01 08"),
        (copy_as("CN-Reanalysis-daily-2017010100.nc"), "hourly files and others"),
        (write("CN-Reanalysis2017010308.nc"), "2017010308.nc cannot be read"),
        (write("CN-Reanalysis20170103.zip"), "not a whole zip"),
        (lambda folder, _: [f.unlink() for f in folder.glob("*20.nc")], r"hours \[20\]"),
        (lambda folder, _: [f.unlink() for f in folder.iterdir()], "no NetCDF or CSV"),
    ],
)
def test_files_that_do_not_make_one_record_are_refused(hourly, stack, tmp_path, spoil, reason):
    shutil.copytree(hourly, tmp_path, dirs_exist_ok=True)
    spoil(tmp_path, stack)
    with pytest.raises(InputError, match=reason):
        read_grid(tmp_path, clock=Clock([8, 20]))
