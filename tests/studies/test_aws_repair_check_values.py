"""Values from a separate, literal computation on AMeDAS, with no quality control."""

import numpy as np
import pytest
from pytest import approx

from gapfield.api.records import as_stations
from gapfield.core.metrics import rmse
from gapfield.datasets.loading import load
from gapfield.methods.stations.iterative_eof import leave_out
from gapfield.studies.aws_repair import contest, examples, terrain
from gapfield.studies.aws_repair.screening import retained
from gapfield.studies.aws_repair.week import Prepared, example_row

pytestmark = [pytest.mark.real_data, pytest.mark.xdist_group("aws_repair")]


@pytest.fixture(scope="module")
def temperature():
    offered = load("amedas")["temperature"]
    return offered[:, retained(offered.notnull().values)]


@pytest.fixture(scope="module")
def prepared(temperature):
    return Prepared.of(as_stations(temperature), np.zeros(temperature.shape, bool))


@pytest.fixture(scope="module")
def row(prepared):
    return example_row(prepared.accepted.hours)


@pytest.fixture(scope="module")
def estimated(prepared):
    return contest.estimates(prepared, modes=7, radius=0.75)


@pytest.fixture(scope="module")
def subsets(prepared, estimated):
    return terrain.subset_scores(prepared.accepted, estimated, 0.75).set_index("subset")


def test_the_record(temperature, prepared, row):
    assert temperature.shape == (161, 913)
    assert prepared.accepted.wanted.sum() == 23
    assert str(temperature.indexes["time"][row]) == "2023-12-02 14:00:00"
    assert temperature["station"].values[terrain.highest(prepared.accepted)].tolist() == ["50066"]


def test_tokyo_at_hour_87(temperature, prepared, estimated, row):
    tokyo = temperature["station"].values == "44132"
    withheld = leave_out(prepared.accepted.hiding(~tokyo), sound=prepared.sound)
    cell = row, tokyo.argmax()
    assert withheld.estimates[cell][[0, 1, 6]] == approx([10.7395, 12.6125, 11.9565], abs=5e-4)
    assert withheld.iterations[cell].tolist() == [4, 4, 4, 1, 3, 3, 3]
    assert [estimated[m][cell] for m in ("cressman", "linear")] == approx([12.404, 12.2], abs=5e-4)


def test_the_single_hour(prepared, estimated, row):
    errors = contest.errors_of(prepared.accepted.values, estimated)
    scores = [rmse(errors[method][row], 0) for method in (contest.EOF, "cressman", "linear")]
    assert scores == approx([0.537, 1.858, 0.519], abs=0.002)


@pytest.mark.parametrize(
    ("subset", "column", "expected", "tolerance"),
    [
        ("all", "cells", 146487, 0),
        ("all", "stations", 910, 0),
        ("all", "rmse_eof", 0.633, 0.002),
        ("all", "rmse_cressman", 2.022, 0.002),
        ("all", "rmse_linear", 0.579, 0.002),
        ("all", "factor", 3.20, 0.02),
        ("all", "factor_hour_87", 3.46, 0.02),
        ("all", "factor_hourly_p5", 2.35, 0.03),
        ("all", "factor_hourly_p50", 3.39, 0.03),
        ("all", "factor_hourly_p95", 4.11, 0.03),
        ("all", "kurtosis_eof", 7.09, 0.1),
        ("all", "kurtosis_cressman", 20.3, 0.1),
        ("all", "share_over_1_eof", 0.100, 0.002),
        ("all", "share_over_1_cressman", 0.542, 0.002),
        ("without_highest", "rmse_cressman", 1.882, 0.003),
        ("without_highest", "factor", 2.97, 0.02),
        ("without_highest", "kurtosis_eof", 7.09, 0.1),
        ("without_highest", "kurtosis_cressman", 4.13, 0.1),
        ("lowland_forensic", "stations", 566, 0),
        ("lowland_forensic", "rmse_cressman", 1.536, 0.003),
        ("lowland_forensic", "factor", 2.42, 0.02),
        ("lowland_targets_forensic", "rmse_cressman", 1.756, 0.003),
    ],
)
def test_the_full_test(subsets, subset, column, expected, tolerance):
    assert subsets.loc[subset, column] == approx(expected, abs=tolerance)


def test_how_the_example_ends_at_every_station(prepared, row):
    table = examples.every_station(prepared, row).set_index("modes")
    assert table["error_p50"][[7, 23]].tolist() == approx([0.31, 0.93], abs=0.02)
    assert table["stations"][23] == 913
    assert table["under_tenth"][23] == approx(61, abs=3)
    assert table["under_tenth_after_half"][23] == approx(22, abs=3)
