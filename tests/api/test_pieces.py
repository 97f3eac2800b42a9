import json

import dask
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from gapfield import InputError, fill, read, score
from gapfield.api.pieces import work
from gapfield.api.pieces.layout import Layout
from gapfield.io import limits
from gapfield.methods.contract import Seam
from gapfield.methods.registry import methods_for
from tests import examples

pytestmark = pytest.mark.usefixtures("small_pieces")
DATA, TRUTH = examples.cloudy()


def lazily(data, *arguments, **options):
    out = fill(data.chunk({data.dims[-1]: 50, data.dims[0]: 4}), *arguments, **options)
    assert all(part.chunks for part in out.values())
    assert json.loads(out.attrs["chosen"])["pieces"] != "1 x 1 x 1"
    return out


def rmse(out, truth=TRUTH):
    return float(np.sqrt(np.square(out["value"] - truth).where(out["flag"] == "filled").mean()))


@pytest.fixture(scope="module")
def whole():
    return fill(DATA)


@given(
    st.tuples(st.integers(1, 90), st.integers(1, 500), st.integers(8, 500)),
    st.integers(1, 10**6),
    st.sampled_from([None, 0, 6, 1000]),
    st.booleans(),
)
def test_the_weights_of_every_cell_sum_to_one(shape, cells, dates, wraps):
    layout = Layout.of(shape, cells, dates, 40, Seam(-1, shape[2]) if wraps else None)
    for axis in layout.axes:
        total = np.zeros(axis.size)
        for n in range(len(axis)):
            for block in range(n, min(n + 2, len(axis))):
                covered = axis.cells(n)[axis.part(n, block)]
                assert (
                    covered[0] == axis.block(block).start and covered[-1] < axis.block(block).stop
                )
                total[covered] += axis.weights(n, block)
        np.testing.assert_allclose(total, 1)


def test_pieces_are_as_good_as_the_whole_and_show_no_seam(whole):
    lazy = lazily(DATA)
    out = lazy.compute()
    np.testing.assert_array_equal(out["flag"], whole["flag"])
    xr.testing.assert_equal(out["value"].where(DATA.notnull()), DATA)
    assert out["value"].dtype == DATA.dtype and out.attrs.keys() <= whole.attrs.keys()
    assert rmse(out) < 1.05 * rmse(whole)
    filled = out["flag"] == "filled"
    assert 0.8 < ((out["lower"] <= TRUTH) & (out["upper"] >= TRUTH)).where(filled).mean() < 0.97
    assert not ((out["lower"] > out["value"]) | (out["value"] > out["upper"])).any()
    # A seam would be a line along which the difference from the whole's fill jumps.
    for dim, other in (("x", "y"), ("y", "x")):
        jumps = np.sqrt(np.square((out["value"] - whole["value"]).diff(dim)).mean(("time", other)))
        steps = np.sqrt(np.square(whole["value"].diff(dim)).where(filled).mean())
        assert len(lazy.chunks[dim]) > 1 and jumps.max() < 0.2 * steps


def test_a_long_record_has_no_seam_in_time():
    data, truth = examples.cloudy((70, 40, 64))
    data, truth = data[:, 20:], truth[:, 20:]
    lazy, whole = lazily(data), fill(data)
    assert len(lazy.chunks["time"]) > 1
    out = lazy.compute()
    by_date = np.sqrt(
        np.square(out["value"] - whole["value"]).where(data.isnull()).mean(("y", "x"))
    )
    assert by_date.max() < 0.7 * rmse(whole, truth) and rmse(out, truth) < 1.05 * rmse(whole, truth)


def test_what_is_one_piece_is_filled_as_in_memory():
    data = examples.stack().transpose("lat", "time", "lon")[:, ::-1]
    out, expected = fill(data.chunk(lat=5)).compute(), fill(data)
    xr.testing.assert_equal(out, expected)


def test_neither_chunks_nor_threads_change_the_result(tmp_path):
    DATA[:3].to_netcdf(tmp_path / "a.nc")
    own = fill(read(tmp_path / "a.nc", chunks="auto")).compute(scheduler="synchronous")
    xr.testing.assert_equal(own, lazily(DATA[:3]).compute(num_workers=3))


def test_only_the_pieces_that_are_asked_for_are_filled(monkeypatch):
    asked, plain = [], work.Work.fill
    monkeypatch.setattr(work.Work, "fill", lambda *task: asked.append(task[1]) or plain(*task))
    out = lazily(DATA, "idw")
    assert not asked
    out[["value", "upper"]].isel(y=slice(9), x=slice(9)).compute()
    assert asked == [(0, 0, 0)]


@pytest.mark.parametrize("options", [{}, {"max_gap": 12}, {"mask": TRUTH[0].values > 14}])
def test_the_same_gaps_are_left(options):
    data = DATA.copy()
    data[:, 100, 3:170] = np.nan  # land, though no chunk holds much of it
    for column in range(40, 160, 7):
        data[:, 120, column : column + 4] = np.nan  # specks, some across a chunk's edge
    flags = lazily(data, "idw", **options)["flag"]
    np.testing.assert_array_equal(flags, fill(data, "idw", **options)["flag"])


def test_a_globe_has_no_edge():
    lon = np.arange(0, 360, 0.5)
    truth = np.sin(np.radians(6 * lon)) + np.linspace(0, 1, 100)[:, None]
    data = xr.DataArray(truth.copy(), {"lat": np.linspace(-25, 25, 100), "lon": lon})
    data[:, :10] = np.nan
    assert np.abs(lazily(data)["value"] - truth).max() < 0.04
    assert np.abs(lazily(data.rename(lon="x", lat="y"))["value"] - truth).max() > 0.1


def test_a_piece_with_no_value_borrows_the_nearest_dates(tmp_path):
    data, truth = (each[:, 20:] for each in examples.cloudy((120, 60, 60)))
    data[15:100] = np.nan
    data.to_netcdf(tmp_path / "a.nc")
    out = fill(read(tmp_path / "a.nc", chunks="auto")).compute()
    assert (out["flag"] != "unfilled").all() and rmse(out, truth) < 1.5 * truth.std()
    assert (lazily(data)["flag"] == "unfilled").any()  # another's array offers no way to look


def test_directions_are_joined_round_the_circle():
    data = ((DATA[:3] - 15) * 4 % 360).rename("wind_direction").assign_attrs(units="degree")
    out = lazily(data).compute()
    assert out.attrs["quantity"] == "direction"
    error = (out["value"] - (TRUTH[:3] - 15) * 4 + 180) % 360 - 180
    assert np.abs(error).max() < 25 and 0 <= out["value"].min() < out["value"].max() <= 360


def test_a_class_that_one_corner_has_is_filled_there():
    values = np.where(np.indices((300, 900))[0] < 150, 10.0, 30.0)
    values[-40:, -40:] = 70
    data = xr.DataArray(values.copy(), dims=("y", "x"))
    data[-25:-20, -25:-20] = data[145:155, ::9] = np.nan
    np.testing.assert_array_equal(lazily(data, "idw", quantity="class")["value"], values)


def test_the_floor_of_the_sample_gives_way_to_a_piece_that_knows_better(monkeypatch):
    monkeypatch.setattr("gapfield.api.pieces.learning.LOOKED_AT", 1)
    data = xr.DataArray(np.ones((300, 1500)), dims=("y", "x"))
    data[:30, :30], data[10:14, 10:14] = -5, np.nan
    out = lazily(data, "idw")
    assert json.loads(out.attrs["settings"])["limits"] == [0, None]
    assert out["value"][12, 12] == pytest.approx(-5)
    assert lazily(data, "idw", limits=(-1, None))["value"][12, 12] == -1


@pytest.mark.parametrize("method", [m.name for m in methods_for("rasters") if m.name != "auto"])
def test_every_method_works_in_pieces(method, monkeypatch):
    monkeypatch.setattr("gapfield.api.pieces.budget.FEWEST_CELLS", 1)
    monkeypatch.setattr("gapfield.api.pieces.layout.NARROWEST", 48)
    truth = TRUTH[:3, 20:60, :70]
    data = truth.copy()
    data[0, 10:13, 33:36] = data[1, 20:23, 45:48] = np.nan
    out = lazily(data, method).compute()
    assert (out["flag"] == "filled").sum() == 18 and rmse(out, truth) < truth.std()


def test_a_lazy_result_is_written_without_being_gathered(tmp_path):
    out = lazily(DATA[:3], "idw")
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        out.to_zarr(tmp_path / "a.zarr", zarr_format=2, compute=False)
    out.to_zarr(tmp_path / "b.zarr", zarr_format=2)
    xr.testing.assert_equal(xr.open_zarr(tmp_path / "b.zarr"), out)


def test_lazy_stations_are_simply_loaded():
    data = examples.stations()
    xr.testing.assert_identical(fill(data.chunk(time=9), "linear"), fill(data, "linear"))


def test_refusals(monkeypatch):
    lazy = DATA.chunk()
    monkeypatch.setattr(limits, "RASTER_CELLS", 1000)
    for attempt, message in (
        (lambda: fill(lazy * np.nan), "every value is missing"),
        (lambda: fill(lazy.fillna(np.inf)), "infinite"),
        (lambda: fill(lazy, draws=3), "for station records"),
        (lambda: fill(lazy, "idw", max_gap="6h"), "count of steps"),
        (lambda: fill(lazy[0], "dineof"), "needs a stack"),
        (lambda: score(lazy), "over the limit"),
    ):
        with pytest.raises(InputError, match=message):
            attempt()
