"""A plan as a NetCDF file: numbers and text alone, so that opening one runs no code.

Every later release must open every earlier format. The names written here are the format's, and
docs/planning.md lists them: to change one, add a format and keep the reader of this one.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gapfield import __version__
from gapfield.api.placing.request import Request, Solution
from gapfield.api.placing.sites import Sites
from gapfield.core.errors import InputError
from gapfield.methods.placement.basis import Basis
from gapfield.methods.placement.constraints import Constraints
from gapfield.methods.placement.gaussian.field import Field

FORMAT = 1
MARK = "gapfield_plan_format"
Parts = tuple[Sites, Request, Solution]


def write(path: Path, sites: Sites, request: Request, solution: Solution) -> None:
    limits, model = request.constraints, solution.model
    arrays: dict[str, Any] = {
        "sensors": ("sensor", solution.sensors),
        "allowed": ("site", limits.allowed),
        "weights": ("site", request.weights),
        "noise": ("site", request.noise),
    }
    if limits.cost is not None:
        arrays["cost"] = ("site", limits.cost)
    if limits.points is not None:
        arrays["points"] = (("site", "axis"), limits.points)
    if isinstance(model, Field):
        arrays |= {"mean": ("site", model.mean), "spread": ("site", model.spread)}
        arrays["shapes"] = (("site", "mode"), model.shapes)
        if model.places is not None:
            arrays["places"] = (("site", "axis"), model.places)
        if (left := model.prepare(solution.sensors)) is not None:
            arrays["variance_left"] = ("site", left)
    else:
        arrays["modes"] = (("site", "mode"), model.modes)
    asked = {
        "method": request.method,
        "n": limits.count,
        "kept": len(limits.keep),
        "spacing": limits.spacing,
        "budget": None if limits.cost is None else limits.budget,
        "modes": request.modes,
        "seed": request.seed,
    }
    facts = {MARK: FORMAT, "gapfield_version": __version__}
    facts |= {"request": json.dumps(asked), "chosen": json.dumps(solution.chosen)}
    groups = {"/": xr.Dataset(attrs=facts), "model": xr.Dataset(arrays), "layout": _layout(sites)}
    xr.DataTree.from_dict(groups).to_netcdf(path, engine="netcdf4")


def read(path: Path) -> Parts:
    if not path.is_file():
        raise InputError(f"{path}: no such file; give the plan that `gapfield place` saved")
    try:
        with xr.open_datatree(path, engine="netcdf4") as tree:
            if tree.attrs[MARK] <= FORMAT:
                return _format_1(tree.load())
            writer = tree.attrs["gapfield_version"]
    except (OSError, RuntimeError, KeyError, IndexError, TypeError, ValueError):
        raise InputError(
            f"{path}: not a plan, or a damaged one; give the file that `gapfield place` saved"
        ) from None
    raise InputError(f"{path}: gapfield {writer} wrote this plan in a newer format; upgrade")


def _format_1(tree: xr.DataTree) -> Parts:
    asked, chosen = (json.loads(tree.attrs[name]) for name in ("request", "chosen"))
    arrays = {name: array.values for name, array in tree["model"].data_vars.items()}
    sensors, noise = arrays["sensors"], arrays["noise"]
    limits = Constraints(
        asked["n"],
        sensors[: asked["kept"]],
        arrays["allowed"],
        arrays.get("points"),
        asked["spacing"],
        arrays.get("cost"),
        np.inf if asked["budget"] is None else asked["budget"],
    )
    model: Field | Basis
    if "shapes" in arrays:
        names = ("root", "taper", "blend", "reach", "nugget", "inflation")
        settings = {name: chosen[name] for name in names}
        settings["places"] = arrays.get("places")
        model = Field(arrays["mean"], arrays["spread"], arrays["shapes"], noise, **settings)
        if "variance_left" in arrays:
            model.prepared[sensors.tobytes()] = arrays["variance_left"]
    else:
        model = Basis(arrays["modes"], len(sensors))

    stored = tree["layout"].to_dataset()
    form = json.loads(stored.attrs["form"])
    layout = stored["has_data"].drop_encoding().set_index(form["levels"]).rename(form["name"])
    layout.attrs = form["attrs"]
    if sensors.min() < 0 or sensors.max() >= layout.size or layout.size != len(noise):
        raise ValueError("the sensors and the layout disagree")
    request = Request(
        asked["method"], limits, arrays["weights"], noise, asked["modes"], asked["seed"]
    )
    return Sites(layout, form["time"], form["container"]), request, Solution(sensors, model, chosen)


def _layout(sites: Sites) -> xr.Dataset:
    layout = sites.layout
    levels = {d: i.names for d in layout.dims if (i := layout.get_index(d)).nlevels > 1}
    form = {
        "time": sites.time,
        "container": sites.container,
        "name": None if layout.name is None else str(layout.name),
        "attrs": layout.attrs,
        "levels": levels,
    }
    stored = layout.reset_index(list(levels)).drop_attrs(deep=False).to_dataset(name="has_data")
    for name, coordinate in stored.coords.items():
        text = coordinate.dtype.kind == "O"
        values = coordinate.values.astype(str) if text else coordinate.values
        attrs = {key: value for key, value in coordinate.attrs.items() if _storable(value)}
        stored.coords[name] = (coordinate.dims, values, attrs)
    return stored.assign_attrs(form=json.dumps(form, default=_plain))


def _storable(value: Any) -> bool:
    return isinstance(value, str) or (np.ndim(value) < 2 and np.asarray(value).dtype.kind in "fiu")


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
