"""Quality control measured on planted faults, and run on a raw network with a model background."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.checking import check
from gapfield.api.records import as_stations
from gapfield.core.arrays import Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.methods.contract import Stations
from gapfield.methods.quality.control import Reason, reasons
from gapfield.studies.aws_repair.contest import stacked

KINDS = {
    "code": (1, 1),
    "spike": (1, 1),
    "offset": (3, 12),
    "stuck": (3, 12),
}  # rows, least to most
SIZES = (2, 4, 6, 8, 12)  # °C: the edges of the classes of spikes and offsets
FAULTY_DAYS = 0.05  # of each station's, which spoils about 1% of the values
CODE = -99.9


class Planted(NamedTuple):
    values: Floats
    kind: Ints  # the place in KINDS, or -1 where sound
    size: Floats  # of spikes and offsets; 0 elsewhere


def plant(values: Floats, rng: np.random.Generator) -> Planted:
    """At most one fault in each 24 rows of a station, of a kind drawn with equal chances."""
    planted = Planted(values.copy(), np.full(values.shape, -1), np.zeros(values.shape))
    for day, station in np.argwhere(rng.random((len(values) // 24, values.shape[1])) < FAULTY_DAYS):
        kind = rng.integers(len(KINDS))
        name, (least, most) = list(KINDS.items())[kind]
        length = rng.integers(least, most + 1)
        first = 24 * day + rng.integers(1, 24 - length + 1)
        cells = slice(first, first + length), station
        if np.isnan(values[first - 1 : first + length, station]).any():
            continue
        planted.kind[cells] = kind
        if name in ("code", "stuck"):
            planted.values[cells] = CODE if name == "code" else values[first - 1, station]
        else:
            planted.size[cells] = size = round(rng.uniform(SIZES[0], SIZES[-1]), 1)
            planted.values[cells] += rng.choice([-1, 1]) * size
    return planted


def measure_checks(
    screened: xr.Dataset, vlinder: xr.Dataset, fault_values: int, seed: int
) -> dict[str, Any]:
    return _raw_network(vlinder) | _planted_faults(screened, vlinder, fault_values, seed)


def _planted_faults(
    screened: xr.Dataset, vlinder: xr.Dataset, fault_values: int, seed: int
) -> dict[str, Any]:
    """Flags on untouched values all count as false, though some may be real faults.

    VLINDER is taken on the hour, without the stuck runs that it already has.
    """
    raw = vlinder["temperature"]
    unstuck = raw.where(check(raw)["reason"] != "persistence")
    hourly = unstuck[unstuck["time"].dt.minute == 0]
    background = vlinder["background"].sel(hour=hourly["time"]).values
    networks = {
        (screened.attrs["network"], "none"): (screened["temperature"], None),
        ("vlinder", "none"): (hourly, None),
        ("vlinder", "era5_land"): (hourly, background),
    }
    skill, recall = [], []
    for (data, model_name), (array, model) in networks.items():
        cells = pd.concat(_trials(as_stations(array), model, fault_values, seed))
        labels = {"data": data, "background": model_name}
        skill.append(_skill(cells, seed).assign(**labels))
        recall.append(_recall(cells).assign(**labels))
    return {"planted_faults": pd.concat(skill), "fault_recall": pd.concat(recall)}


def _trials(
    record: Stations, background: Floats | None, fault_values: int, seed: int
) -> Iterator[pd.DataFrame]:
    """Plant and check afresh until that many values have been seen; a row for each."""
    rng, seen = np.random.default_rng(seed), record.observed
    for _ in range(-(-fault_values // seen.sum())):
        planted = plant(record.values, rng)
        found = reasons(replace(record, values=planted.values), background)
        columns = {"kind": planted.kind, "size": planted.size, "reason": found}
        yield pd.DataFrame(
            {"station": np.nonzero(seen)[1]} | {name: c[seen] for name, c in columns.items()}
        )


def _skill(cells: pd.DataFrame, seed: int) -> pd.DataFrame:
    faulty, flagged = cells["kind"] >= 0, cells["reason"] > 0
    stages = {"conventional": flagged & (cells["reason"] != Reason.EOF_RESIDUAL), "all": flagged}
    tables = {}
    for checks, flags in stages.items():
        row = {"faulty_values": faulty.sum(), "false_alarm_percent": 100 * flags[~faulty].mean()}
        for name, (hits, among) in {
            "precision": (faulty, flags),
            "recall": (flags, faulty),
        }.items():
            shares, stations = hits[among].to_numpy(float), cells["station"][among].to_numpy()
            interval = block_interval(shares, stations, "mean", seed=seed)
            row |= dict(zip((name, f"{name}_low", f"{name}_high"), interval))
        tables[checks] = pd.DataFrame([row])
    return stacked("checks", tables)


def _recall(cells: pd.DataFrame) -> pd.DataFrame:
    faults = cells[cells["kind"] >= 0]
    classes = ["any", *(f"{low} to {high}" for low, high in pairwise(SIZES))]
    keys = {
        "fault": np.array(list(KINDS))[faults["kind"]],
        "size_c": np.array(classes)[np.digitize(faults["size"], SIZES[:-1])],
    }
    groups = pd.DataFrame(keys | {"found": faults["reason"].to_numpy() > 0}).groupby(list(keys))
    return groups["found"].agg(values="size", recall="mean").reset_index()


def _raw_network(vlinder: xr.Dataset) -> dict[str, Any]:
    """The users' `check`, with its defaults, on five-minute readings as they were logged."""
    raw = vlinder["temperature"]
    results = {"none": check(raw), "era5_land": check(raw, vlinder["background"])}
    names = [reason.name.lower() for reason in Reason if reason]
    tables = {}
    for background, result in results.items():
        counts = np.array([(result["reason"].values == name).sum() for name in names])
        percent = 100 * counts / raw.count().item()
        tables[background] = pd.DataFrame({"reason": names, "values": counts, "percent": percent})
    found = results["era5_land"]["reason"]
    return {
        "vlinder_flags": stacked("background", tables),
        "vlinder_checked": xr.Dataset({name: found == name for name in names}),
    }
