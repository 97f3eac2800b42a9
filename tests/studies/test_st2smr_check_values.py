"""The study's readings of the paper, on the paper's own record.

The expected values come from a separate implementation of each reading, not from the paper.
"""

import numpy as np
import pytest

from gapfield.api.records import as_stations
from gapfield.core.bootstrap import block_interval
from gapfield.core.metrics import mae, mre
from gapfield.datasets.loading import load
from gapfield.methods.stations.idw_ses import coarse
from gapfield.methods.stations.two_step import windows
from gapfield.studies.st2smr import answered, fixed_lists
from gapfield.studies.st2smr.layout import PATTERN_HOURS
from gapfield.studies.st2smr.trials import Trial
from gapfield.studies.st2smr.variants import CONDITIONS, SPATIAL, WINDOWS, Setup, Variant, View

pytestmark = [pytest.mark.real_data, pytest.mark.xdist_group("st2smr")]
DESIGN = {"hours": None, "test_share": 0.1, "block_hours": 12}


@pytest.fixture(scope="module")
def pm25():
    return load("beijing_aqi36")["pm25"]


@pytest.fixture(scope="module")
def record(pm25):
    return as_stations(pm25)


@pytest.fixture(scope="module")
def clean(pm25):
    return {gaps: Trial(pm25, "clean", gaps, DESIGN, 0) for gaps in ("scattered", "block")}


def per_cent(cells):
    return 100 * cells.mean()


def test_the_first_stations_list(record):
    first = fixed_lists.lists(record.values, equal_means=True)[0]
    assert list(first.stations + 1) == [2, 6, 24, 30, 25, 4, 3, 8, 7, 15]
    assert first.weights[:3] == pytest.approx([0.3596, 0.4590, 0.3759], abs=0.001)


@pytest.mark.parametrize(
    ("passes", "expected", "tolerance"),
    [
        ((), (18.450, 18.532), 0.01),
        (("idw_ses",), (13.008, 12.737), 0.01),
        (("st_kriging",), (13.518, 13.549), 0.02),
        (("p_bshade",), (13.554, 13.622), 0.02),
        (("idw_ses", "st_kriging"), (12.852, 12.593), 0.02),
        (("idw_ses", "p_bshade"), (12.840, 12.601), 0.02),
    ],
)
def test_the_fixed_lists_errors(record, passes, expected, tolerance):
    view, truth = View(record, record.observed), record.values[record.observed]
    errors = [mae(truth, view.estimate(Variant(m, Setup(passes, None)))) for m in SPATIAL]
    assert errors == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(("equal_means", "relative"), [(True, 0.2223), (False, 0.2233)])
def test_the_fixed_lists_on_the_raw_record(record, equal_means, relative):
    estimate = fixed_lists.estimate(record.values, equal_means)
    cells, observed = np.isfinite(estimate), record.observed
    assert mre(record.values, estimate) == pytest.approx(relative, abs=0.0002)
    assert cells[observed].sum() == 273_388
    assert per_cent(cells | observed) == pytest.approx(96.203, abs=0.002)
    assert per_cent(cells[observed]) == pytest.approx(99.94, abs=0.01)
    assert per_cent(cells[~observed]) == pytest.approx(71.34, abs=0.01)


def test_the_cells_with_both_estimates_on_the_raw_record(record):
    hours = answered.hours_with_ft(record.values)
    cells = np.isfinite(fixed_lists.estimate(record.values, True)) & hours[:, None]
    assert hours.sum() == pytest.approx(5592, abs=5)
    assert per_cent(cells[record.observed]) == pytest.approx(65.05, abs=0.1)
    assert per_cent(cells[record.wanted]) == pytest.approx(52.3, abs=0.1)
    assert np.nanmean(record.values[cells]) == pytest.approx(86.04, abs=0.05)


@pytest.mark.parametrize(
    ("window", "expected"), [(answered.raw_window, 97.5), (WINDOWS["fixed_24"], 99.1)]
)
def test_the_cells_with_both_estimates_in_a_window(record, window, expected):
    space, hours = answered.within(record.values, window(record.values))
    assert per_cent((space & hours[:, None])[record.observed]) == pytest.approx(expected, abs=0.3)


def test_the_window_is_short_so_a_floor_makes_it_fixed(record):
    c = coarse(record)
    start, stop = WINDOWS["printed"](c)
    assert np.isnan(c).sum() == 78
    assert (np.median(stop - start), np.max(stop - start)) == (5, 14)
    for as_printed, expected in ((True, 8759), (False, 8745)):
        same = np.equal(windows.dynamic(c, 12, as_printed), windows.fixed(len(c), 12)).all(axis=0)
        assert same.sum() == pytest.approx(expected, abs=2)


@pytest.mark.parametrize(
    ("variant", "scattered", "block", "tolerances"),
    [
        (Variant("st_kriging", CONDITIONS["coarse"]), 13.40, 13.14, (0.03, 0.03)),
        (Variant("p_bshade", CONDITIONS["coarse"]), 13.09, 12.96, (0.03, 0.03)),
        (Variant("st_hc"), 8.68, 15.85, (0.1, 0.15)),
        (Variant(), 8.21, 15.88, (0.1, 0.15)),
        (Variant(setup=Setup(window="fixed_24")), 8.72, 14.45, (0.15, 0.15)),
        (Variant(setup=Setup(window="min_12")), 8.72, 15.39, (0.15, 0.15)),
    ],
)
def test_errors_with_the_test_cells_hidden_first(clean, variant, scattered, block, tolerances):
    for trial, expected, tolerance in zip(clean.values(), (scattered, block), tolerances):
        assert mae(trial.truth, trial.estimate(variant)) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("gaps", "cells", "expected"),
    [("scattered", 27_355, (-5.19, -5.90, -4.48)), ("block", 27_705, (2.74, 2.17, 3.30))],
)
def test_the_full_method_against_the_papers_kriging(clean, gaps, cells, expected):
    trial, kriging = clean[gaps], Variant("st_kriging", CONDITIONS["coarse"])
    difference = block_interval(trial.errors(Variant()), trial.weeks, minus=trial.errors(kriging))
    assert np.isfinite(trial.truth).sum() == cells
    assert tuple(difference) == pytest.approx(expected, abs=0.15)


def test_figure_9_shows_the_stretch_that_section_4_1_describes(record):
    missing = record.wanted[PATTERN_HOURS]
    patterns, hours = np.unique(missing, axis=0, return_counts=True)
    counts = {tuple(np.flatnonzero(p) + 1): n for p, n in zip(patterns, hours)}
    assert list(np.flatnonzero(missing.all(axis=0)) + 1) == [19, 27, 36]
    assert (len(counts), counts[19, 27, 35, 36], counts[19, 27, 28, 36]) == (10, 8, 17)
