"""Name the user's own network, wherever the catalogue says that a table or figure shows AMeDAS."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import xarray as xr

from gapfield.datasets.register import describe
from gapfield.harness.catalogue import load_study
from gapfield.harness.results import Results

if TYPE_CHECKING:  # the experiments draw nothing, and start faster without it
    from matplotlib.figure import Figure

STAND_IN = "amedas"


def is_own(screened: xr.Dataset) -> bool:
    return bool(screened.attrs["network"] != STAND_IN)


def named(screened: xr.Dataset, outputs: dict[str, Any]) -> dict[str, Any]:
    """An experiment's outputs, with the network's name in its tables."""
    tables = load_study("aws_repair").tables
    return outputs | {
        name: outputs[name].assign(data="; ".join(_sources(tables[name].data, screened)))
        for name in outputs.keys() & tables.keys()
        if is_own(screened)
    }


def labelled(draw: Callable[[Results], "Figure"]) -> Callable[[Results], "Figure"]:
    """Decorates a figure's function. The gallery stamps a figure's label on it."""

    @wraps(draw)
    def drawn(results: Results) -> "Figure":
        figure, screened = draw(results), results.arrays("screened")
        if is_own(screened):
            entries = results.study.figures.values()
            (entry,) = (e for e in entries if e.draw.endswith(f".{draw.__name__}"))
            sources = _sources(entry.data, screened)
            figure.set_label("; ".join(describe(source, results.data) for source in sources))
        return figure

    return drawn


def _sources(listed: list[str], screened: xr.Dataset) -> list[str]:
    return [screened.attrs["network"] if source == STAND_IN else source for source in listed]
