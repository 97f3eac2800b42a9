"""The files of `gapfield fill`: one for all variables where the format allows, or one for each."""

from pathlib import Path
from typing import TYPE_CHECKING

from gapfield.cli.pieces import for_a_picture

if TYPE_CHECKING:
    import xarray as xr


class Outputs:
    """Made before the work, so that a bad name is refused early."""

    def __init__(
        self, path: Path, arrays: "dict[str, xr.DataArray]", wide: bool, plot: bool, draws: int
    ) -> None:
        from gapfield.io.atomic import check_output
        from gapfield.io.netcdf.output import legal_names
        from gapfield.io.writing import planned_outputs

        self.path, self.arrays, self.wide, self.plot = path, arrays, wide, plot
        stations = all("station" in array.dims for array in arrays.values())
        self.together = len(arrays) > 1 and stations and not wide
        self.own = {
            name: path.with_stem(f"{path.stem}_{legal}") if len(arrays) > 1 else path
            for name, legal in zip(arrays, legal_names(arrays))
        }
        for name, array in arrays.items():
            target, count = (path, len(arrays)) if self.together else (self.own[name], 1)
            planned_outputs(target, array, wide=wide, draws=draws, variables=count)
            if plot:
                check_output(self.picture(name), array.encoding["sources"])

    def picture(self, name: str) -> Path:
        return self.own[name].with_suffix(".plot.png")

    def write(self, results: "dict[str, xr.Dataset]", in_pieces: bool) -> list[Path]:
        import xarray as xr

        from gapfield.io.atomic import atomic_output
        from gapfield.io.writing import write_filled, write_several

        written = (
            write_several(results, self.path, xr.Dataset(self.arrays)) if self.together else []
        )
        for name, data in self.arrays.items():
            if not self.together:
                written += write_filled(results[name], self.own[name], data, wide=self.wide)
            if self.plot:
                from gapfield.plots.fills import before_and_after

                with atomic_output(self.picture(name), data.encoding["sources"]) as draft:
                    shown = data, results[name].drop_dims("draw", errors="ignore")
                    figure = before_and_after(*(for_a_picture(*shown) if in_pieces else shown))
                    figure.savefig(draft)
                written.append(self.picture(name))
        return written
