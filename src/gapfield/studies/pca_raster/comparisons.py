"""The readings of the report, and its tables arranged for the claims to compare."""

from collections.abc import Callable

import pandas as pd

from gapfield.harness.claims import Finding
from gapfield.harness.results import Results

AS_RUN, DESCRIBED = "as run (forensic)", "as described"
RESTORED = "leading mode restored (forensic)"
HIS_SETTINGS = "his threshold and covariance (forensic)"
WHOLE = {"pca_author_as_run": AS_RUN, "pca_author": RESTORED, "pca": DESCRIBED}
SCRIPT = "his script (forensic)"
PATCHES = {"author_rerun": SCRIPT, "pca_patch": DESCRIBED}
DESIGNED = {"author_by_hole": SCRIPT, "pca_patch": DESCRIBED}
PICTURES = {"campus": "his photograph", "open": "CC0 photographs"}


def below(values: pd.Series, limit: float | pd.Series) -> pd.Series:
    """What the settings left unmeasured, such as a class with no holes, is not compared."""
    return (values - limit).dropna() < 0


def span(values: pd.Series, form: str = ".0f") -> str:
    return f"{values.min():{form}} to {values.max():{form}}"


def circles(results: Results) -> pd.DataFrame:
    """RMSE by circle and method."""
    holes = results.table("photo_holes").dropna(subset="circle").astype({"circle": int})
    rmse = holes.set_index("circle").filter(like="rmse_")
    return rmse.rename(columns=lambda name: name.removeprefix("rmse_"))


def by_circle(met: pd.Series) -> pd.Series:
    return met.rename("circle {}".format)


def in_new_holes(results: Results, texture: str) -> pd.DataFrame:
    """The rows for one texture, by pictures and method; the two procedures take their names."""
    photos = results.table("photo_textures").replace({"pictures": PICTURES, "method": PATCHES})
    stripes = results.table("stripe_classes").replace({"method": DESIGNED})
    table = pd.concat([photos, stripes.assign(pictures="stripes")])
    return table[table["texture"] == texture].set_index(["pictures", "method"])


def both(values: pd.Series) -> pd.Series:
    return values[values.index.isin([SCRIPT, DESCRIBED], level="method")]


def under_readings(
    compare: Callable[[str], pd.Series | dict[str, bool]],
    names: dict[str, str],
    replicated: str,
    fair: pd.Series | dict[str, bool],
    fair_figures: str,
) -> Finding:
    """The same comparisons for each of the named methods. The first gives the verdict."""
    (reading, met), *others = ((name, compare(method)) for method, name in names.items())
    return Finding(replicated, met, fair, fair_figures, reading, dict(others))
