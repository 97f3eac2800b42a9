"""Self-contained HTML pages. Templates extend page.html, and all text in them is escaped."""

from base64 import b64encode
from io import BytesIO
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure


def page(template: Path, **facts: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([template.parent, Path(__file__).parent]),
        autoescape=template.suffix == ".html",
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["cell"] = _cell
    environment.tests["numeric"] = pd.api.types.is_numeric_dtype
    return environment.get_template(template.name).render(**facts)


def embedded(picture: Figure | Path) -> str:
    """A figure or PNG file as the `src` of an image."""
    if isinstance(picture, Path):
        png = picture.read_bytes()
    else:
        picture.savefig(buffer := BytesIO(), format="png")
        png = buffer.getvalue()
    return f"data:image/png;base64,{b64encode(png).decode()}"


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"
    return str(value)
