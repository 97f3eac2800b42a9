"""What a figure notebook calls: draw a catalogued figure, stamp its data on it, and save it."""

import textwrap
from importlib import import_module
from io import BytesIO
from pathlib import Path

import matplotlib.pyplot as plt
from IPython.display import Image
from matplotlib.figure import Figure
from PIL import Image as Picture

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
        _stamp(figure, f"Data: {figure.get_label() or '; '.join(origins)}. {study.notice}")
        path = self.folder / f"{name}.png"
        _save(figure, path)
        plt.close(figure)
        return Image(path.read_bytes(), width=800)


def _stamp(figure: Figure, text: str) -> None:
    loud = {"color": "#B2182B", "weight": "bold"} if "synthetic" in text.lower() else {}
    lines = textwrap.fill(text, int(17 * figure.get_figwidth()))
    # Anchored below all that is drawn, however the panels have shrunk to keep their aspect.
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    drawn = figure.get_tightbbox()
    style = {"size": 6.5, "color": "#555555", "va": "top"} | loud
    width, height = figure.get_size_inches()
    figure.text(drawn.x0 / width, (drawn.y0 - 0.06) / height, lines, style)


def _save(figure: Figure, path: Path) -> None:
    """As a 256-colour PNG, a third of the size: the reference figures live in git."""
    raw = BytesIO()
    figure.savefig(raw, format="png", bbox_inches="tight", pad_inches=0.06)
    picture = Picture.open(raw).convert("RGB")
    path.parent.mkdir(parents=True, exist_ok=True)
    picture.quantize(256, Picture.Quantize.MAXCOVERAGE, dither=Picture.Dither.NONE).save(path)
