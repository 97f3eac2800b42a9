"""The paper's single-hour and full tests, on our record and on a twin of the paper's size."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.studies.aws_repair import contest, geography, terrain
from gapfield.studies.aws_repair.origin import named
from gapfield.studies.aws_repair.week import Prepared, example_row, printed

PAPER_NAMES = {contest.EOF: "iterative EOF", "cressman": "Cressman"}
PAPER_TESTS = {"all": "168 hours", "hour_87": "hour index 87"}


def leave_one_out(
    screened: xr.Dataset, published: pd.DataFrame, modes: int, radius: float, seed: int
) -> dict[str, Any]:
    prepared = Prepared.read(screened)
    record = prepared.accepted
    estimated = contest.estimates(prepared, modes, radius)
    errors = contest.errors_of(record.values, estimated)
    if np.isnan(errors["cressman"]).all():
        raise InputError(f"no station has another within {radius}°; raise aws_repair.radius")
    clock = record.hours % 24
    subsets = {
        "all": clock >= 0,
        "hour_87": np.arange(clock.size) == example_row(record.hours),
        "at_00": clock == 0,
        "at_23": clock == 23,
        "from_01_to_22": (clock > 0) & (clock < 23),
    }
    scores = contest.stacked(
        "hours", {name: contest.compare(errors, record, seed, r) for name, r in subsets.items()}
    )
    scores["published"] = [
        printed(published, "RMSE", method=PAPER_NAMES[method], experiment=PAPER_TESTS[hours])
        if method in PAPER_NAMES and hours in PAPER_TESTS
        else np.nan
        for hours, method in zip(scores["hours"], scores["method"])
    ]
    shapes = pd.DataFrame(
        {"method": method}
        | _shape(error[np.isfinite(error)])
        | {"no_estimate": (record.observed & np.isnan(estimated[method])).sum()}
        for method, error in errors.items()
    )
    shapes["published_kurtosis"] = shapes["method"].map(
        {key: printed(published, "error_kurtosis", method=n) for key, n in PAPER_NAMES.items()}
    )
    grid = screened["temperature"]
    arrays = {name: (grid.dims, estimate) for name, estimate in estimated.items()}
    outputs = {
        "estimates": xr.Dataset(arrays, grid.coords, {"modes": modes, "radius": radius}),
        "scores": scores,
        "error_shapes": shapes,
        "error_strata": geography.strata(errors, record, radius),
        "error_patterns": geography.patterns(errors, record, radius),
        "terrain_subsets": terrain.subset_scores(record, estimated, radius),
        "patterns_by_scope": terrain.patterns_by_scope(record, estimated, radius),
    }
    return named(screened, outputs)


def _shape(errors: Floats) -> dict[str, float]:
    sizes = np.abs(errors)
    return {
        "bias": errors.mean(),
        "share_within_half": 1 - contest.share_over(errors, 0.5),
        "share_over_1": contest.share_over(errors, 1),
        "share_over_2": contest.share_over(errors, 2),
        **{f"p{level}": np.percentile(sizes, level) for level in (50, 90, 99)},
        "largest": sizes.max(),
        "kurtosis": contest.kurtosis(errors),
    }


def paper_size(paper_stations: int, modes: int, radius: float, seed: int) -> dict[str, Any]:
    """Every value of a 168-hour twin, withheld in turn. It shows scale, not skill."""
    from gapfield.datasets.twins.temperature import amedas  # slow to import

    twin = amedas(seed, stations=paper_stations, every_hour=True)["temperature"]
    record = as_stations(twin)
    prepared = Prepared.of(record, np.zeros(twin.shape, bool))
    errors = contest.errors_of(record.values, contest.estimates(prepared, modes, radius))
    table = contest.compare(errors, record, seed)
    return {"paper_size": table.assign(hours=twin.shape[0], stations=twin.shape[1])}
