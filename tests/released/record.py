"""Record a release: its public interface, and files that it writes from invented data.

    PYTHONPATH=CHECKOUT/src python -m tests.released.record

CHECKOUT holds the release. Run this once for each; what it wrote is never made again.
"""

import inspect
import json
import os
import pkgutil
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
import yaml
from PIL import Image

import gapfield
import gapfield.api
from gapfield.cli.app import run
from gapfield.harness.settings import defaults
from gapfield.methods.registry import METHODS
from tests import examples
from tests.released import surface

CHECKOUT = Path(gapfield.__file__).parents[2]
FOLDER = Path(__file__).with_name(gapfield.__version__).resolve()

# Besides the package's own names and the methods: what the docs and tutorials show.
SHOWN = {
    "core.bootstrap": "block_interval",
    "core.distances": "pairwise_km",
    "core.gaps": "block_cells hide scattered_cells",
    "core.metrics": "mae rmse",
    "core.pod": "pod_modes",
    "datasets.loading": "load",
    "datasets.twins.pm25_field": "pm25_field",
    "io.options": "ReadOptions",
    "methods.contract": "Estimate Grid Stations",
    "methods.rasters.pca_order": "TURNS across_picture inward",
    "methods.rasters.pca_steps": "Recipe",
    "plots.style": "DIVERGING MUTED OBSERVED PALETTE PM25 WIDTH "
    "colour label letter_panels use_style",
}
WHOLE = ["placement.gappy", *(f"stations.two_step.{m}" for m in ("fine", "fusion", "windows"))]


def defined_in(module):
    return [
        f"{module}.{name}"
        for name, value in vars(import_module(module)).items()
        if name[0] != "_" and getattr(value, "__module__", None) == module
    ]


def python_names():
    names = [f"gapfield.{name}" for name in gapfield.__all__]
    names += [f"gapfield.{home}.{name}" for home, some in SHOWN.items() for name in some.split()]
    for module in [*(f"{method.kind}.{method.name}" for method in METHODS), *WHOLE]:
        names += defined_in(f"gapfield.methods.{module}")
    for module in pkgutil.walk_packages(gapfield.api.__path__, "gapfield.api."):
        names += defined_in(module.name)
    for name in names[:]:
        if inspect.isclass(found := pkgutil.resolve_name(name)):
            fields = inspect.get_annotations(found)
            names += [f"{name}.{m}" for m in vars(found) if m[0] != "_" and m not in fields]
    return sorted(names)


def interface(scratch):
    columns = surface.columns(CHECKOUT)
    figures = CHECKOUT / "figures/reference"
    return {
        "python": {name: surface.signature(name) for name in python_names()},
        "methods": [f"{method.kind}.{method.name}" for method in METHODS],
        "flags": surface.flags(),
        "settings": list(surface.dotted_keys(defaults(CHECKOUT / "workflow"))),
        "rules": surface.rules(CHECKOUT, scratch),
        "targets": surface.rules(CHECKOUT, scratch, "--list-target-rules"),
        "figures": sorted(path.relative_to(figures).as_posix() for path in figures.rglob("*.png")),
        "tables": columns,
    }


def write_inputs():
    stations = examples.stations(12, 3).assign_attrs(units="ug m-3")
    table = stations.to_dataframe()
    table[["pm25"]].to_csv("pm25.csv")
    table.groupby("station")[["lon", "lat"]].first().to_csv("sites.csv")

    stack = examples.stack(3, (14, 20))[:, 7:, 5:14].round(2).assign_attrs(units="degC")
    stack[:, 5, 1] = [np.nan, 20, np.nan]
    packed = {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -999}
    stack.to_netcdf("sst.nc", encoding={"sst": packed})
    image = stack.values[0]
    np.savetxt("matrix.csv", image, "%.2f", ",")
    form = {"height": 7, "width": 9, "count": 1, "dtype": "float32", "nodata": -999}
    place = {"crs": "EPSG:32631", "transform": rasterio.Affine(30, 0, 500_000, 0, -30, 5_600_000)}
    with rasterio.open("scene.tif", "w", **form, **place) as file:
        file.write(np.nan_to_num(image, nan=-999), 1)
    Image.fromarray(np.nan_to_num(5 * image).astype(np.uint8)).save("photo.png", transparency=0)
    examples.stations(30, 6).to_pandas().to_csv("history.csv")


def commands():
    for suffix in ("csv", "txt", "tsv", "xlsx", "parquet", "nc"):
        fill = "fill pm25.csv --stations sites.csv --method linear"
        yield f"{fill} -o out/long.{suffix}"
        if suffix in ("csv", "xlsx", "parquet"):
            yield f"{fill} --wide -o out/wide.{suffix}"
    for name in ("sst.nc", "scene.tif", "photo.png", "matrix.csv"):
        yield f"fill {name} --method idw -o out/{name}"
    yield "fill scene.tif --method idw -o out/scene.nc"
    yield "place history.csv -n 3 --folds 0 --keep 001002 --cost 2 --budget 9 -o network.csv"


def readings():
    """What the release reads from each of its files, with each variable that the file offers."""
    parts = ("lower", "upper", "flag")
    for path in sorted(path for path in Path("out").iterdir() if path.suffix != ".json"):
        for variable in (None, *parts, *(f"{path.stem}_{part}" for part in parts)):
            with suppress(gapfield.InputError):
                data = gapfield.read(path, variable)
                if variable in (None, data.name):
                    yield {"file": path.name, "variable": variable, **surface.contents(data)}


def main():
    with TemporaryDirectory() as scratch:
        listed = yaml.safe_dump(interface(scratch), default_flow_style=None, width=100)
        os.chdir(scratch)
        (FOLDER / "filled").mkdir(parents=True)
        (FOLDER / "interface.yaml").write_text(listed)
        Path("out").symlink_to(FOLDER / "filled")
        write_inputs()
        for command in commands():
            assert run(command.split()) == 0
        (FOLDER / "filled.jsonl").write_text("".join(f"{json.dumps(r)}\n" for r in readings()))

        (FOLDER / "network.plan.nc").write_bytes(Path("network.plan.nc").read_bytes())
        plan = gapfield.Plan.load("network.plan.nc")
        answers = {
            "table": plan.table().to_dict("list"),
            "chosen": plan.chosen,
            "uncertainty": np.ravel(plan.uncertainty()).tolist(),
            "field": np.ravel(plan.reconstruct([61.0, np.nan, 58.0])).tolist(),
        }
        (FOLDER / "network.json").write_text(json.dumps(answers) + "\n")


if __name__ == "__main__":
    main()
