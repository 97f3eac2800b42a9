"""A score table as a reader sees it: in brief, and as one self-contained page."""

from pathlib import Path

import pandas as pd
import xarray as xr

from gapfield import __version__
from gapfield.api.describing import describe_gaps
from gapfield.plots.pages import embedded, page
from gapfield.plots.scores import by_gap_size, gap_sizes, ranking


def summary(table: pd.DataFrame) -> pd.DataFrame:
    def span(name: str) -> list[str]:
        return [f"{a:.3g} to {b:.3g}" for a, b in zip(table[f"{name}_low"], table[f"{name}_high"])]

    return pd.DataFrame(
        {
            "method": table["method"],
            "MAE": table["mae"],
            "95% interval": span("mae"),
            "behind the best": ["", *span("behind")[1:]],
            "RMSE": table["rmse"],
            **{f"gap {size}": column for size, column in gap_sizes(table).items()},
            "estimated": table["estimated"].map("{:.0%}".format),
            "seconds": table["seconds"].map("{:.1f}".format),
        }
    )


def render(data: xr.DataArray, table: pd.DataFrame) -> str:
    units = data.attrs.get("units", "")
    return page(
        Path(__file__).with_name("score.html"),
        name=Path(data.encoding["sources"][0]).name,
        table=summary(table),
        level=table["method"][1:][~(table["behind_low"][1:] > 0)].tolist(),
        facts=data.encoding["reading"] | describe_gaps(data),
        plots=[embedded(draw(table, units)) for draw in (ranking, by_gap_size)],
        version=__version__,
        **table.attrs,
    )
