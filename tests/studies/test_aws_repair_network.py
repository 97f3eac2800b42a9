"""The study on a user's own network, from small generated files."""

from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.harness.catalogue import load_study
from gapfield.harness.claims import judged
from gapfield.harness.experiments import run_experiment
from gapfield.harness.numbers import SETTING, accounted
from gapfield.harness.results import Results
from gapfield.harness.settings import defaults
from gapfield.studies.aws_repair.network import own_network
from gapfield.studies.aws_repair.screening import screen

STUDY = load_study("aws_repair")
UNSET = defaults(Path(__file__).parents[2] / "workflow")["aws_repair"]["network"]
TIME = pd.date_range("2019-11-30 12:00", "2019-12-08 05:00", freq="h", name="time")
WEEK = slice("2019-12-01", "2019-12-07")
RNG = np.random.default_rng(0)
SITES = pd.DataFrame(
    {"lon": RNG.uniform(116, 117, 40), "lat": RNG.uniform(31, 32, 40)},
    pd.Index([f"A{number}" for number in range(40)], name="station"),
).assign(height=RNG.gamma(1, 200, 40).round())
CYCLE = np.cos((TIME.hour.values[:, None] - 14) * np.pi / 12) * RNG.uniform(3, 5, 40)
CELSIUS = pd.DataFrame(
    8 - 0.0065 * SITES["height"].values + CYCLE + RNG.normal(0, 0.3, CYCLE.shape), TIME, SITES.index
).round(1)

pytestmark = pytest.mark.filterwarnings("ignore::gapfield.io.report.ReadWarning")


def given(folder, table=CELSIUS, sites=SITES, **settings):
    table.to_csv(folder / "aws.csv")
    sites.to_csv(folder / "sites.csv")
    return UNSET | {"file": f"{folder}/aws.csv", "stations": f"{folder}/sites.csv"} | settings


def run(folder, network):
    """The experiments that the claims rest on, as their rules call them."""
    (folder / "results/real/aws_repair/work").mkdir(parents=True)

    def step(function, inputs, outputs, **settings):
        def path(name):
            file = f"{name}.nc" if name in ("screened", "estimates") else f"{name}.csv"
            return str(folder / "results/real/aws_repair" / STUDY.path(file))

        files = {n: str(STUDY.published) if n == "published" else path(n) for n in inputs.split()}
        made = {name: path(name) for name in outputs.split()}
        run_experiment(f"aws_repair.{function}", "real", files, settings, made)

    usual = {"modes": 7, "radius": 0.75, "seed": 0}
    first = {"amedas": None, "thinning": 1, "network": network}
    step("screening.screen", "published", "screened screening flags_by_hour", **first)
    tables = "scores error_shapes error_strata terrain_subsets patterns_by_scope"
    step("validation.leave_one_out", "screened published", f"estimates {tables}", **usual)
    tables = "worked_example example_by_mode hour_87_by_mode flagged_repairs valley_repairs"
    step("examples.single_repairs", "screened estimates", tables, **usual)
    step("sensitivity.sweep_modes", "screened", "mode_sweep", sweep_stations=2, seed=0)
    return Results(STUDY, "real", folder)


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        (CELSIUS, {}),
        (CELSIUS + 273.15, {}),
        ((CELSIUS * 1.8 + 32).stack().rename("temperature (°F)"), {}),
        (CELSIUS.shift(-8, "h"), {"utc_offset": 8, "times_in_utc": True}),
        (CELSIUS.shift(-330, "min"), {"utc_offset": 5.5, "times_in_utc": True}),
        (CELSIUS.tz_localize("+08:00"), {"utc_offset": 8}),
        (CELSIUS.shift(50, "min"), {}),
        (CELSIUS.asfreq("20min").fillna(CELSIUS.asfreq("20min").ffill() + 1), {}),
    ],
    ids=["celsius", "kelvin", "fahrenheit", "utc", "india", "offsets", "at_minute_50", "finer"],
)
def test_a_record_becomes_its_first_whole_week_in_celsius_and_local_time(tmp_path, table, settings):
    week = own_network(given(tmp_path, table, **settings))["temperature"].sel(station=SITES.index)
    assert week.indexes["time"].equals(CELSIUS[WEEK].index)
    np.testing.assert_allclose(week, CELSIUS[WEEK], atol=1e-9)
    np.testing.assert_allclose(week["height"], SITES["height"])


def test_an_hour_that_nobody_reports_gets_no_row(tmp_path):
    week = own_network(given(tmp_path, CELSIUS[TIME.hour != 9], start="2019-12-02"))
    assert week.sizes["time"] == 6 * 23


def test_a_grid_in_utc_is_read_at_the_stations_and_their_hours(tmp_path):
    axes = {"time": TIME - pd.Timedelta(hours=8), "lat": [33.0, 32, 31], "lon": [115.0, 116, 117]}
    hour, lat, lon = np.meshgrid(TIME.hour, axes["lat"], axes["lon"], indexing="ij")
    xr.DataArray(hour + lat + 2 * lon, axes, name="t2m").to_netcdf(tmp_path / "era5.nc")
    week = own_network(given(tmp_path, background=f"{tmp_path}/era5.nc", utc_offset=8))
    np.testing.assert_allclose(week["background"], week["time"].dt.hour + week.lat + 2 * week.lon)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"table": CELSIUS[:80]}, "needs 4 days in a row"),
        ({"table": CELSIUS[::3]}, "needs 4 days in a row"),
        ({"start": "2019-12-06"}, "has 2 in that week"),
        ({"table": CELSIUS * 10}, "no air temperature"),
        ({"table": CELSIUS.tz_localize("UTC")}, "set aws_repair.network.utc_offset"),
        ({"table": CELSIUS.iloc[:, :9]}, "needs 10 stations"),
        ({"stations": None}, "needs positions"),
        ({"table": CELSIUS.shift(365, "D"), "papers_record": True}, "from 2019-12-01"),
        ({"sites": SITES.assign(lon=SITES.lon - 100), "papers_record": True}, "paper's region"),
        ({"file": None}, "settings but no file"),
    ],
)
def test_an_unfit_record_is_refused_with_its_reason(tmp_path, changes, reason):
    with pytest.raises(InputError, match=reason):
        screen(None, pd.read_csv(STUDY.published), 1, given(tmp_path, **changes))


def test_whole_degrees_are_not_taken_for_stuck_sensors(tmp_path):
    coarse = (CELSIUS / 4).round()  # most nights then hold one value for over six hours
    made = screen(None, pd.read_csv(STUDY.published), 1, given(tmp_path, coarse))
    assert made["flags_by_hour"]["persistence"].sum() < 0.01 * coarse[WEEK].size


def test_another_network_is_named_and_judges_only_orderings(tmp_path):
    results = run(tmp_path, given(tmp_path, sites=SITES[["lon", "lat"]]))
    claims = judged(results)[0].set_index("claim")
    assert set(claims["data"]) == {"substitute"}
    assert claims["replicated"].str.startswith("On aws.csv (supplied)").all()
    assert claims.query("verdict == 'untestable'").index.tolist() == [4, 6, 9, 10]  # 9 is terrain
    assert claims["met"][1] == "2/2"
    assert set(results.table("scores")["data"]) == {"aws.csv (supplied)"}
    numbers = accounted(results)
    assert set(numbers["status"][numbers["reading"] != SETTING]) == {"other data"}
    for name in ("fig01", "fig02", "fig03", "fig06", "fig10", "error_strata"):  # heights or flags
        module, function = STUDY.locate(STUDY.figures[name].draw)
        figure = getattr(import_module(module), function)(results)
        assert figure.get_label().startswith("aws.csv (supplied)")
        plt.close(figure)


def test_a_day_on_which_the_whole_feed_froze_is_scored_for_no_method(tmp_path):
    frozen = CELSIUS.copy()
    frozen.loc["2019-12-02 06:00":"2019-12-02 18:00"] = np.nan
    results = run(tmp_path, given(tmp_path, frozen.ffill()))
    scores = results.table("scores").query("hours == 'all'").set_index("method")
    assert scores["cells"].between(5 * 24 * 40, 6 * 24 * 40).all()
    assert scores["rmse"]["iterative_eof"] < 0.6  # the noise is 0.3; the start of 0 would give 2
    assert "less 24 hours" in judged(results)[0]["replicated"][0]
    with pytest.raises(InputError, match="free of flags on the fourth day"):
        screen(
            None, results.published, 1, given(tmp_path, frozen.shift(48).ffill().fillna(CELSIUS))
        )


def test_a_network_smaller_than_the_paper_assumes_gets_figures_but_no_verdict(tmp_path):
    results = run(tmp_path, given(tmp_path, CELSIUS.iloc[:, :10]))
    claims = judged(results)[0]
    assert set(zip(claims["verdict"], claims["robust"])) == {("untestable", "not tested")}
    assert "a factor of" in claims["replicated"][0]
    assert results.table("valley_repairs")["shown"].sum() == 2


@pytest.mark.parametrize(("east", "expected"), [(63.5, 63.5), (150, -210), (-116.5, -116.5)])
def test_a_network_stays_in_one_piece_across_the_date_line_and_greenwich(tmp_path, east, expected):
    lon = SITES["lon"] + east
    written = (lon + 180) % 360 - 180 if east == 63.5 else lon % 360
    week = own_network(given(tmp_path, sites=SITES.assign(lon=written)))
    np.testing.assert_allclose(week["lon"].sel(station=SITES.index), SITES["lon"] + expected)


def test_the_papers_record_with_its_flags_judges_every_figure(tmp_path):
    flags = pd.DataFrame(0, TIME, SITES.index)
    flags.loc["2019-12-06 15:00", :"A3"] = flags.loc["2019-12-07 01:00", :"A2"] = 1
    long = pd.DataFrame({"temperature": (CELSIUS + 9 * flags).stack(), "faulty": flags.stack()})
    columns = {"variable": "temperature", "flags_variable": "faulty"}
    network = given(tmp_path, long, flags=f"{tmp_path}/aws.csv", papers_record=True, **columns)
    results = run(tmp_path, network)
    claims, comparisons = judged(results)
    assert set(claims["data"]) == {"original"}
    assert "untestable" not in set(claims["verdict"])
    met = comparisons.query("claim == 10").set_index("comparison")["met"]
    assert met[met].index.tolist() == ["the peaks are at hours 136 and 146"]
    assert results.table("flagged_repairs")["reason"].tolist() == ["supplied"] * 7
    status = accounted(results).set_index("metric")["status"]
    assert (status["hours"], status["stations"]) == ("recovered", "differs")
