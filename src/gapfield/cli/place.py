"""`gapfield place`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapfield.cli.source import Seed, Source, reads
from gapfield.cli.terminal import show_facts, show_table, tell, working
from gapfield.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure

    from gapfield.api.placing.plan import Plan
    from gapfield.api.placing.sites import Sites

SITES = "names joined by commas, or a list, table or raster file. May be repeated."
NUMBERS = "one number, a table of sites, or a raster."
PARTS = ("plan.nc", "map.png", "error.csv", "least_useful.csv")
SHOWN = 10


@reads
def place(
    source: Source,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The sensors, as a table or .geojson.")
    ],
    n: Annotated[
        int | None, typer.Option("--sensors", "-n", min=1, help="How many, with those kept.")
    ] = None,
    method: Annotated[str, typer.Option(help="See `gapfield methods`.")] = "auto",
    keep: Annotated[list[str] | None, typer.Option(help=f"Existing sensors: all, {SITES}")] = None,
    forbid: Annotated[list[str] | None, typer.Option(help=f"Barred sites: {SITES}")] = None,
    allow: Annotated[list[str] | None, typer.Option(help=f"The only sites to use: {SITES}")] = None,
    spacing: Annotated[
        float | None, typer.Option(help="The least km from a new sensor to any other.")
    ] = None,
    cost: Annotated[str | None, typer.Option(help=f"A new sensor's price: {NUMBERS}")] = None,
    budget: Annotated[float | None, typer.Option(help="The most to spend on new sensors.")] = None,
    weights: Annotated[str | None, typer.Option(help=f"How much sites matter: {NUMBERS}")] = None,
    noise: Annotated[
        str | None, typer.Option(help=f"A sensor's standard deviation: {NUMBERS}")
    ] = None,
    modes: Annotated[int | None, typer.Option(min=1, help="How many modes to use.")] = None,
    folds: Annotated[int, typer.Option(min=0, help="Blocks to validate on; 0 skips that.")] = 5,
    seed: Seed = 0,
) -> None:
    """Choose sites for sensors. Saves the plan (.plan.nc) and a map (.map.png) beside them."""
    import numpy as np

    from gapfield.api import placing
    from gapfield.api.placing import outputs, site_files
    from gapfield.api.placing.sites import Sites
    from gapfield.io.atomic import atomic_output, check_output
    from gapfield.io.writing import write_table

    if folds == 1:
        raise InputError("--folds must be 2 or more, or 0 to skip the validation")
    with working("Reading"):
        history = read_snapshots(source)
    if "station" not in history.dims and history.ndim == 2:
        raise InputError("one raster is no history; give a stack of them, or a file for each time")
    lists = {"keep": keep, "forbid": forbid, "allow": allow}
    numbers = {"cost": cost, "weights": weights, "noise": noise}
    named = [*(item for items in lists.values() for item in items or []), *numbers.values()]
    sources = [*history.encoding["sources"], *(Path(f) for f in named if f and os.path.isfile(f))]
    paths = {part: output.with_suffix(f".{part}") for part in PARTS} if output.name else {}
    outputs.check_table_or(outputs.GEOJSON, output, sources)
    for path in paths.values():
        check_output(path, sources)
    sites, _ = Sites.of(history)
    if output.suffix.lower() == outputs.GEOJSON and sites.lon_lat is None:
        raise InputError(f"{output}: GeoJSON needs lon and lat; add --stations, or write a .csv")

    wishes: dict[str, Any] = {
        name: site_files.chosen_sites(items, sites, f"--{name}")
        for name, items in lists.items()
        if items
    } | {
        name: site_files.site_numbers(item, sites, f"--{name}")
        for name, item in numbers.items()
        if item is not None
    }
    if allow:
        wishes["mask"] = np.isin(np.arange(len(sites)), wishes.pop("allow"))
    with working(f"Placing by {method}"):
        plan = placing.place(
            history, n, method, spacing=spacing, budget=budget, modes=modes, seed=seed, **wishes
        )
        curve = _validated(plan, history, folds)
        tables = {"error.csv": curve, "least_useful.csv": plan.least_useful() if keep else None}
        with atomic_output(paths["map.png"]) as draft:
            _figure(plan, sites, history, curve).savefig(draft)
        plan.save(paths["plan.nc"])
        outputs.write_sensors(plan.table(), output)
        written = [write_table(t, paths[part]) for part, t in tables.items() if t is not None]

    for note in plan.notes:
        tell("warning", note)
    written = [output, paths["plan.nc"], paths["map.png"], *written]
    show_facts(_summary(plan, sites, budget) | {"wrote": ", ".join(map(str, written))})
    if curve is not None:
        print("\nThe error on held-out blocks of the history, with the first so many sensors:")
        show_table(curve)
    if (least := tables["least_useful.csv"]) is not None:
        print("\nThe sensors that matter least, and the error to expect as each goes in turn:")
        show_table(least[["site", "kept", "expected_rmse"]].head(SHOWN))


def read_snapshots(source: Source) -> "xr.DataArray":
    """Uneven times are fine, unless they keep the stations from reporting together."""
    from gapfield.api.filling import refuse_irregular

    data = source.read()
    if data.attrs.get("irregular") and data.count() < data.size / 2:
        refuse_irregular(data)
    return data


def _validated(plan: "Plan", history: "xr.DataArray", folds: int) -> "pd.DataFrame | None":
    """A history can be too short to validate on, and still give a plan."""
    try:
        return plan.validate(history, folds) if folds else None
    except InputError as error:
        tell("warning", f"the plan is not validated: {error}")
        return None


def _figure(
    plan: "Plan", sites: "Sites", history: "xr.DataArray", curve: "pd.DataFrame | None"
) -> "Figure":
    from gapfield.plots.plans import plan_figure

    units = f" ({history.attrs['units']})" if "units" in history.attrs else ""
    if plan.method == "auto":
        shade, meaning = plan.uncertainty(), "Expected RMSE"
    else:
        shade, meaning = history.mean(sites.time).where(sites.layout), "Mean of the history"
    geographic = sites.lon_lat is not None
    return plan_figure(
        sites.lon_lat if geographic else sites.plane,
        geographic,
        shade.values,
        plan.sensors,
        int(plan.table()["kept"].sum()),
        (meaning + units, "RMSE" + units),
        curve,
    )


def _summary(plan: "Plan", sites: "Sites", budget: float | None) -> dict[str, str]:
    table = plan.table()
    kept = f", {table['kept'].sum():,} of them kept" if table["kept"].any() else ""
    settings = (
        f"{name}: {value:.3g}" if isinstance(value, float) else f"{name}: {value}"
        for name, value in plan.chosen.items()
    )
    facts = {
        "method": plan.method,
        "it chose": ", ".join(settings),
        "sensors": f"{len(table):,} among {sites.has_data.sum():,} sites{kept}",
    }
    return facts if budget is None else facts | {"cost": f"{table['cost'].sum():g} of {budget:g}"}
