"""What a figure notebook calls: draw a catalogued figure, stamp its data on it, and save it."""

import textwrap
from importlib import import_module
from io import BytesIO
from pathlib import Path

import matplotlib.pyplot as plt
from IPython.display import Image
from matplotlib.font_manager import FontProperties, findfont
from PIL import Image as Picture
from PIL import ImageDraw, ImageFont

from gapfield.datasets.register import describe
from gapfield.harness.catalogue import load_study
from gapfield.harness.results import Results
from gapfield.plots.style import use_style


class Gallery:
    def __init__(self, study: str, data: str = "auto", root: str = ".") -> None:
        """`root` holds results/ and figures/; "auto" prefers a real run to a synthetic one."""
        if data == "auto":
            data = "real" if Path(root, "results", "real", study).is_dir() else "synthetic"
        if not Path(root, "results", data, study).is_dir():
            raise FileNotFoundError(f"no results to draw yet: run `snakemake {study}` first")
        self.results = Results(load_study(study), data, Path(root))
        self.folder = Path(root, "figures", data, study)
        use_style()

    def show(self, name: str) -> Image:
        study = self.results.study
        module, function = study.locate(study.figures[name].draw)
        figure = getattr(import_module(module), function)(self.results)
        origins = [describe(source, self.results.data) for source in study.figures[name].data]
        # A figure of the user's own file names it in its label.
        stamp = f"Data: {figure.get_label() or '; '.join(origins)}. {study.notice}"
        figure.savefig(raw := BytesIO(), format="tiff", bbox_inches="tight", pad_inches=0.06)
        plt.close(figure)
        picture = _stamped(Picture.open(raw), stamp)
        path = self.folder / f"{name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        picture.save(path)
        return Image(path.read_bytes(), width=800)


def _stamped(picture: Picture.Image, text: str) -> Picture.Image:
    """The text on a strip below the picture, where it can cover nothing; red if synthetic."""
    loud = "synthetic" in text.lower()
    font = ImageFont.truetype(findfont(FontProperties(weight="bold" if loud else "normal")), 16)
    lines = textwrap.wrap(text, picture.width // 10)
    sheet = Picture.new("RGB", (picture.width, picture.height + 20 * len(lines) + 10), "white")
    sheet.paste(picture)
    ink = "#B2182B" if loud else "#555555"
    ImageDraw.Draw(sheet).text((10, picture.height + 2), "\n".join(lines), ink, font)
    return sheet
