"""A lazy raster or stack, with what was learnt of it and the way in which it is cut."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from gapfield.api.filling import account
from gapfield.api.filling.estimating import Limits, limited
from gapfield.api.filling.running import unmet_need
from gapfield.api.pieces import budget, learning
from gapfield.api.pieces.layout import Layout
from gapfield.api.pieces.leaving import as_stack
from gapfield.api.pieces.work import Work
from gapfield.api.records import hours_of_layers, layer_kind, seam_of
from gapfield.core.errors import InputError
from gapfield.io.rasters.windows import Cells
from gapfield.methods.rasters.auto import Halo
from gapfield.methods.registry import Method
from gapfield.quantities import quantity_of
from gapfield.quantities.classes import Classes

USUAL_HALO = Halo(3, 20)  # for a method that learns nothing beforehand


@dataclass(frozen=True, eq=False)
class Job:
    array: xr.DataArray
    work: Work
    max_gap: int | str | None
    chosen: dict[str, Any]

    @classmethod
    def of(
        cls,
        array: xr.DataArray,
        method: Method,
        settings: dict[str, Any],
        coverage: float,
        seed: int,
        max_gap: int | str | None,
        limits: Limits,
        quantity: str | None,
        memory: int | None = None,
    ) -> Self:
        """From what `filling.prepared` gives, and `fill`'s arguments. `memory` is for one piece."""
        memory = memory or budget.PIECE
        boxes = learning.boxes_of(array, budget.cells_within(memory, array.dtype), seed)
        sample = learning.side_by_side(boxes)
        measured = limited(quantity_of(sample, quantity), limits, sample.values)
        grids = learning.grids_of(boxes, seed)
        if reason := unmet_need(method, grids[0]):
            raise InputError(reason)
        halo, chosen = USUAL_HALO, {}
        if method.name == "auto" and not isinstance(measured, Classes):
            method = learning.taught(method, grids, measured, seed)
            halo = Halo(*np.max([model.halo for model in method.models], axis=0).tolist())
            chosen = method.models[0].chosen
        shape = as_stack(array).shape
        cells = budget.cells_within(
            memory, array.dtype, len(learning.fields_of(grids[0], measured))
        )
        dates = None if layer_kind(array) == "band" else 2 * halo.dates
        layout = Layout.of(shape, cells, dates, 2 * halo.cells, seam_of(array))
        how = method, settings, measured, limits[0] is None, coverage, seed
        work = Work(layout, hours_of_layers(array), Cells.behind(array), *how)
        return cls(array, work, max_gap, chosen | {"pieces": " x ".join(map(str, layout.counts))})

    def labelled(self, fields: dict[str, Any], unfilled: dict[str, int] | None) -> xr.Dataset:
        """As `fill` gives its result. What is unfilled is known only once all is computed."""
        array, work = self.array, self.work
        units = {"units": array.attrs["units"]} if "units" in array.attrs else {}
        parts = {
            n: (array.dims, cells, {} if n == "flag" else units) for n, cells in fields.items()
        }
        settings = work.settings | {"max_gap": self.max_gap}
        attrs = account(
            work.method,
            settings,
            work.quantity,
            self.chosen,
            unfilled or {},
            work.coverage,
            work.seed,
        )
        if unfilled is None:
            del attrs["unfilled"]
        return xr.Dataset(parts, array.coords, attrs)
