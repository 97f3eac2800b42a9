"""The station series of NetCDF files as one record, on their own calendar."""

from dataclasses import replace

import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io.block import Block
from gapfield.io.netcdf.header import Header, common
from gapfield.io.netcdf.stations import Series
from gapfield.io.options import ReadOptions
from gapfield.io.other_calendars import assemble_on
from gapfield.io.report import Report
from gapfield.io.units import check_units


def join_series(
    series: list[Series], source: str, options: ReadOptions, report: Report
) -> tuple[xr.DataArray, list[Block]]:
    first = series[0]
    for other in series[1:]:
        check_units(other.block.units, other.path, first.block.units, first.path, report)
        check_calendars(other.calendar, other.path, first.calendar, first.path)
    blocks = [replace(block, units=first.block.units) for block in _named(series)]
    data = assemble_on(first.calendar, blocks, source, options, report)
    attrs, header = common([s.attrs for s in series]), Header.shared([s.header for s in series])
    if "resampled" in report.notes:
        attrs.pop("cell_methods", None)
        header = replace(header, spans=None)
    data.attrs = attrs | data.attrs
    data.encoding["header"] = header
    return data, blocks


def check_calendars(calendar: str | None, file: object, usual: str | None, first: object) -> None:
    if len({"standard" if c == "proleptic_gregorian" else c for c in (calendar, usual)}) > 1:
        ours, theirs = (f"the {c} calendar" if c else "no dates" for c in (calendar, usual))
        raise InputError(f"{file} has {ours}, but {first} {theirs}; read them apart")


def _named(series: list[Series]) -> list[Block]:
    """Files that name no station, and give different places, lend them their own names."""
    places = (
        [each.block.coordinates.round(3).to_json(orient="values") for each in series]
        if len(series) > 1
        else [""]
    )
    if len(set(places)) == 1:
        return [each.block for each in series]
    blocks = []
    for place, each in zip(places, series):
        block, stem = each.block, series[places.index(place)].path.stem
        if block.nameless:
            ids = [stem] if len(block.ids) == 1 else [f"{stem} {n}" for n in block.ids]
            block = replace(block, ids=ids, coordinates=block.coordinates.set_axis(ids))
        blocks.append(block)
    return blocks
