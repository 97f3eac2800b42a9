import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield import InputError
from gapfield.datasets.loading import load
from gapfield.harness.catalogue import load_study
from gapfield.harness.claims import verdicts
from gapfield.harness.numbers import accounted
from gapfield.harness.results import Results
from gapfield.studies.eofi import against_dineof, feed, main, periods, selection
from gapfield.studies.eofi.design import NEIGHBOURS, Case
from gapfield.studies.eofi.record import Record, frozen_hours


@pytest.fixture(scope="module")
def sites():
    return load("cnemc_sites", "synthetic")


def invented(first="2015-01-01", last="2015-01-04 23:00"):
    time, rng = pd.date_range(first, last, freq="h"), np.random.default_rng(0)
    episode = 80 + 50 * np.sin(np.arange(time.size) / 17)[:, None]
    names = ["1001A", *reversed(feed.SITES)]
    return pd.DataFrame((episode * rng.lognormal(0, 0.2, (time.size, 15))).round(), time, names)


def write_days(pm25, folder):
    """As the archives have them: each hour has a row for each type, PM2.5_24h among them."""
    for day, values in pm25.groupby(pm25.index.strftime("%Y%m%d")):
        keys = {"date": day, "hour": values.index.hour}
        types = {"AQI": values + 7, "PM2.5": values, "PM2.5_24h": values / 2}
        rows = pd.concat(table.assign(**keys, type=name) for name, table in types.items())
        path = folder / day[:6] / f"china_sites_{day}.csv"
        path.parent.mkdir(exist_ok=True, parents=True)
        rows.sort_index()[[*feed.KEYS, *values]].to_csv(path, index=False)
    return folder


def test_the_feed_gives_the_papers_hours_and_keeps_absent_ones_as_gaps(tmp_path, sites):
    pm25 = invented(last="2015-01-06 23:00")
    pm25.iloc[40, 3] = np.nan
    kept = pm25[(pm25.index.day != 4) & (pm25.index.hour != 7)]
    write_days(kept, tmp_path)
    (tmp_path / "china_sites_20150104.csv").touch()
    expected = kept.reindex(pm25.index).loc["2015-01-02 01:00":, feed.SITES]
    for place in (tmp_path, tmp_path / "*" / "*.csv"):
        record = feed.run(sites, str(place))["record"]["pm25"]
        np.testing.assert_array_equal(record, expected)
        np.testing.assert_array_equal(record["time"], expected.index)


@pytest.mark.parametrize(
    ("pm25", "message"),
    [
        (invented("2017-01-01", "2017-01-03"), "no file china_sites_2015"),
        (invented().drop(columns="1020A"), r"0 hourly PM2.5 values for station 8 \(1020A\)"),
        (invented("2015-08-01", "2015-08-03"), "2 January to 30 June"),
        (invented(last="2015-01-01 20:00"), "2 January to 30 June"),
    ],
)
def test_a_feed_without_the_papers_data_is_refused(tmp_path, sites, pm25, message):
    with pytest.raises(InputError, match=message):
        feed.run(sites, str(write_days(pm25, tmp_path)))


def test_a_broken_or_contradictory_day_is_refused(tmp_path, sites):
    write_days(invented(), tmp_path)
    write_days(invented() + 1, tmp_path / "again")
    with pytest.raises(InputError, match="different values for one hour"):
        feed.run(sites, str(tmp_path))
    (tmp_path / "china_sites_20150109.csv").write_text("<html>Not found</html>")
    with pytest.raises(InputError, match=r"20150109\.csv is not a daily file"):
        feed.run(sites, str(tmp_path))


def test_the_feed_decides_the_claims_and_numbers(tmp_path, sites):
    pm25 = invented(last="2015-01-31 23:00")
    inputs = feed.run(sites, str(write_days(pm25, tmp_path / "days")))["record"], sites, 6003
    results = Results(study := load_study("eofi"), "real", tmp_path)
    made = main.run(*inputs, results.published, 15) | periods.run(*inputs, results.published, 15)
    made |= selection.run(*inputs, 15, 2, 0) | against_dineof.sparse_network(*inputs, 1, 0)
    (folder := tmp_path / "results/real/eofi").joinpath("work").mkdir(parents=True)
    for name, output in made.items():
        if isinstance(output, xr.Dataset):
            output.to_netcdf(folder / study.path(f"{name}.nc"))
        else:
            assert output["data"].str.startswith("the user's files").all()
            output.to_csv(folder / study.path(f"{name}.csv"), index=False)

    claims = verdicts(results).set_index("claim")
    assert set(claims["data"]) == {"original"}
    assert claims.index[claims["verdict"] == "untestable"].tolist() == [5, 10]  # need other months
    values = pm25.loc["2015-01-02 01:00":, feed.SITES].to_numpy()
    weights = 1 / Case.of(Record.of(*inputs).pm25, 1, NEIGHBOURS[1]).km
    error = np.average(values[:, 1:6], axis=1, weights=weights) - values[:, 0]
    numbers = accounted(results).set_index(["experiment", "method", "setting"])["replicated"]
    january = numbers.sort_index()["station 1", "IDW", "group=E1;months=1;P=1"]
    assert january.item() == pytest.approx(np.sqrt(np.mean(error**2)))


def test_an_hour_is_frozen_where_two_long_runs_overlap():
    values = np.arange(180.0).reshape(60, 3)
    values[5:25, 0], values[15:40, 1], values[28:39, 2] = 1, 2, 3  # the last is one too short
    values[18:22, 1] = np.nan
    assert np.flatnonzero(frozen_hours(values)).tolist() == list(range(15, 25))


def test_a_held_out_estimate_never_sees_its_own_fold(sites):
    case = Case.of(Record.of(load("tianjin", "synthetic"), sites, 6003).pm25, 1, NEIGHBOURS[1])
    fold = case.weeks % 5
    changed = np.where(fold == 2, 1000 * case.complete[:, 0], case.truth)
    for fit in selection.fits(case).values():
        before, after = (selection.held_out(fit, truth, fold) for truth in (case.truth, changed))
        np.testing.assert_array_equal(before[fold == 2], after[fold == 2])
    assert (before[fold != 2] != after[fold != 2]).all()  # the regression does learn from it
