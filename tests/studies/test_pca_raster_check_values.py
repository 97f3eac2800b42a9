"""What the author's scripts and output files fix. Matching them is forensic."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from gapfield.datasets.loading import load
from gapfield.methods.rasters.pca_order import patch_points
from gapfield.methods.rasters.pca_steps import centre
from gapfield.studies.pca_raster import new_holes, photograph, sst
from gapfield.studies.pca_raster.holes import Holes, hole_rmse
from gapfield.studies.pca_raster.script import SIDES, Script, spectrum

pytestmark = [pytest.mark.real_data, pytest.mark.xdist_group("pca_raster")]


@pytest.fixture(scope="module")
def photo():
    return load("campus_photo")


@pytest.fixture(scope="module")
def holes(photo):
    return Holes.found(photo["truth"].values, photo["observed"].values)


@pytest.fixture(scope="module")
def tables(photo):
    return photograph.report_holes(photo)


def test_his_raster_lacks_its_leading_mode():
    table = sst.reproduce(load("modis_sst"))["sst_reproduction"].set_index("version")
    his, both = table.loc["as_run"], table.loc[["as_run", "leading_mode_restored"]]
    assert (his["first_mode"], his["last_mode"]) == (2, 113)
    assert his["from_author_reconstruction"] < 1e-9
    assert his["from_author_interpolation"] < 1e-9
    assert both["rmse_observed"].tolist() == approx([0.3207, 0.0565], abs=1e-4)
    assert both["longitude_variance_lost"].tolist() == approx([0.306, 0.010], abs=1e-3)


def test_his_photograph_is_matched_in_every_pixel_and_each_detail_is_needed(tables):
    matched = tables["photo_reproduction"].set_index("version")["pixels_reproduced"]
    assert matched["as_run"] == 2420
    assert matched["no_two_mode_minimum"] == approx(2073, abs=15)
    assert matched["anticlockwise"] == approx(2348, abs=15)
    assert matched["column_mean_if_constant"] == approx(2409, abs=10)
    rerun = tables["photo_methods"].set_index("method").loc["author_rerun"]
    assert [rerun["rmse_unclipped"], rerun["rmse"]] == approx([40.482, 40.461], abs=1e-3)


def test_his_holes_keep_their_margin(holes):
    assert (np.isnan(holes.cut(holes.observed, 7)).sum(axis=(1, 2)) == 11**2).all()


def test_his_first_pixels_and_the_modes_that_his_patches_need(holes):
    filled = Script().as_run(holes.observed)
    pixels, frames = Script().visits(np.isnan(holes.observed))
    assert pixels[:4].tolist() == [[486, 85], [631, 632], [631, 642], [56, 163]]
    assert filled[*pixels[:4].T] == approx([42.600130, 79, 78.833333, 243.179962], abs=1e-6)
    patches = filled[*patch_points(pixels, frames, np.arange(-6, 1))]
    patches[:, -1, -1] = np.nan
    departures, _, known = centre(patches, "column")
    needed = spectrum(departures, known)[1]
    assert (needed == 1).sum() == approx(107, abs=2)
    assert (needed == 0).sum() == 1


@pytest.mark.parametrize(
    ("circle", "corner", "his", "flat"),
    [
        (1, [547, 102], 1.85, 0.91),
        (2, [56, 153], 3.68, 3.52),
        (3, [621, 632], 1.76, 1.76),
        (4, [410, 358], 35.93, 31.96),
        (5, [430, 391], 46.85, 33.10),
        (6, [213, 349], 19.21, 72.69),
        (7, [317, 592], 43.38, 44.19),
        (8, [344, 186], 110.73, 80.27),
        (9, [347, 238], 64.06, 57.33),
        (10, [180, 529], 0.98, 2.03),
        (11, [190, 562], 67.87, 41.45),
    ],
)
def test_his_circles_before_clipping(photo, holes, tables, circle, corner, his, flat):
    (hole,) = tables["photo_holes"].query("circle == @circle").index
    errors = holes.errors({"his": lambda _: photo["author"].values})
    assert holes.corners[hole].tolist() == corner
    assert [hole_rmse(cells)[hole] for cells in errors.values()] == approx([his, flat], abs=0.01)


@pytest.mark.parametrize(
    ("circle", "expected", "his_side"),
    [
        (11, [44.57, 10.90, 67.87, 10.17], "south-east"),
        (6, [117.83, 19.57, 74.16, 19.84], "north-east"),
    ],
)
def test_one_hole_from_each_side_before_clipping(holes, tables, circle, expected, his_side):
    one = Holes(holes.truth, holes.corners[[photograph.HOLE_OF_CIRCLE[circle] - 1]])
    errors = one.errors({side: partial(Script().from_side, side=side) for side in SIDES})
    # Nearly singular fits magnify rounding, which differs between processors.
    assert [hole_rmse(errors[side]).item() for side in SIDES] == approx(expected, abs=0.2)
    shares = tables["photo_sides"].query("circle == @circle").set_index("side")["share_as_run"]
    assert shares[his_side] > 0.95


def test_four_corners_beat_one_in_new_holes_once_clipped(photo, monkeypatch):
    monkeypatch.delitem(new_holes.SETTINGS, "pca_patch")  # saves time
    table = new_holes.orders(photo, 0, 300)["photo_order"].set_index(["method", "order"])
    one, four = (table.loc["pca_patch_author", order] for order in ("one_corner", "four_corners"))
    assert [one["rmse"], four["rmse"]] == approx([32.5, 31.2], abs=0.3)
    assert one.filter(like="over_four_corners").tolist() == approx([1.3, 0.4, 2.2], abs=0.3)
