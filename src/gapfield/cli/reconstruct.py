"""`gapfield reconstruct`."""

from pathlib import Path
from typing import Annotated

import typer

from gapfield.cli.place import read_snapshots
from gapfield.cli.source import Source, reads
from gapfield.cli.terminal import show_facts, tell, working
from gapfield.core.errors import InputError


@reads
def reconstruct(
    plan: Annotated[Path, typer.Argument(help="The .plan.nc that `gapfield place` saved.")],
    source: Source,
    output: Annotated[Path, typer.Option("--output", "-o", help="The fields: a table or .nc.")],
    wide: Annotated[bool, typer.Option("--wide", help="Write a column for each site.")] = False,
) -> None:
    """Rebuild whole fields from the sensors' readings, which are matched by site name."""
    import numpy as np

    from gapfield.api.placing import outputs, storage
    from gapfield.api.placing.readings import in_order
    from gapfield.io.report import listed

    with working("Reading"):
        sites, request, solution = storage.read(plan)
        data = read_snapshots(source)
    outputs.check_table_or(outputs.NETCDF, output, [plan, *data.encoding["sources"]])
    sensors, names = solution.sensors, sites.names[solution.sensors]
    if "station" in data.dims and not names.isin(data["station"].values).any():
        raise InputError(
            f"no station is a sensor of the plan; name them as it does: {listed(names)}"
        )
    if "station" not in data.dims and sites.layout.ndim == 1:
        raise InputError("the plan is for stations, and this is a raster; give a table of readings")
    units = [array.attrs.get("units") for array in (data, sites.layout)]
    if all(units) and units[0] != units[1]:
        tell("warning", f"the readings are in {units[0]}, but the history was in {units[1]}")

    with working("Rebuilding"):
        readings, time = in_order(data, sites, sensors)
        readings = np.atleast_2d(readings)
        up = np.isfinite(readings)
        fields = solution.model.reconstruct(sensors, readings)
        fields[:, ~sites.has_data] = fields[~up.any(axis=1)] = np.nan
        read = np.zeros(fields.shape, bool)
        read[:, sensors] = up & (request.noise[sensors] == 0)
        outputs.write_fields(sites, fields, time, read, output, request.method, wide)

    facts = {"sensors": f"{up.any(axis=0).sum():,} of {len(sensors):,} have readings"}
    if not up.any(axis=0).all():
        facts["down"] = listed(names[~up.any(axis=0)])
    facts["rebuilt"] = f"{sites.has_data.sum():,} sites at {up.any(axis=1).sum():,} times"
    if silent := (~up.any(axis=1)).sum():
        facts["unfilled"] = f"{silent:,} times with no reading"
    show_facts(facts | {"wrote": output})
