"""The report's eleven claims. It gives no figures, so each rule first puts its words in numbers.

A texture is repaired "well" if less than half the squared error of a flat fill is left. Unless a
rule says otherwise, a condition must be met both with the default settings and with the author's.
"""

import pandas as pd

from gapfield.core.bootstrap import block_interval
from gapfield.harness.claims import Finding, claim, graded
from gapfield.harness.results import Results

PATCHES = ["pca_patch", "pca_patch_author"]
WHOLE = ["pca", "pca_author"]
WELL = 0.5
BY_EYE = "judged by eye"
UNTESTED = "asserted, not tested"


def _both(values: pd.Series, form: str = ".1f") -> str:
    default, author = values
    return f"{default:{form}} ({author:{form}} with the author's settings)"


def _texture(results: Results, kind: str) -> pd.DataFrame:
    table = results.table("photo_textures")
    return table[(table["pictures"] == "campus") & (table["texture"] == kind)].set_index("method")


def _stripes(results: Results, slanting: bool) -> pd.Series:
    """The share of the flat fill's squared error left, on the axes or over 10 degrees off them."""
    table = results.table("stripes")
    off_axis = 45 - (table["degrees"] - 45).abs()
    part = table[off_axis > 10 if slanting else off_axis == 0]
    return part.groupby("method")["error_left"].mean().reindex(table["method"].unique())


@claim(
    1,
    "Temperature gaps fill well amid even or regular surroundings, and badly amid intricate ones.",
    published=BY_EYE,
    rule="On hidden cells, the RMSE's interval in the roughest third lies wholly above that in the "
    "smoothest; the default settings and the author's are a condition each.",
    evidence="sst_roughness.csv",
    data="original",
)
def rough_water(results: Results) -> Finding:
    table = results.table("sst_roughness").set_index(["surroundings", "method"])
    smooth, rough = table.loc["smooth"].loc[WHOLE], table.loc["intricate"].loc[WHOLE]
    return Finding(
        f"RMSE in °C is {_both(smooth['rmse'], '.2f')} in the smoothest third and "
        f"{_both(rough['rmse'], '.2f')} in the roughest.",
        graded(*(rough["rmse_low"] > smooth["rmse_high"])),
    )


@claim(
    2,
    "The reconstruction loses features along longitude, and the handling of the mean is the cause.",
    published=BY_EYE,
    rule="The author's calculation loses over a tenth of the variance along longitude; and over "
    "half of that loss remains when his centring is kept but his omitted leading mode is restored.",
    evidence="sst_reproduction.csv, fig01.png",
    data="original",
)
def lost_features(results: Results) -> Finding:
    lost = results.table("sst_reproduction").set_index("version")["longitude_variance_lost"]
    as_run, restored = lost["as_run"], lost["leading_mode_restored"]
    return Finding(
        f"His calculation loses {as_run:.1%} of the variance along longitude; with the same "
        f"centring and the leading mode restored it loses {restored:.1%}.",
        graded(as_run > 0.1, restored > as_run / 2),
    )


@claim(
    3,
    "Holes in nearly uniform parts of the picture are repaired well.",
    published=BY_EYE,
    rule="RMSE in uniform holes is under 5 grey levels, 2% of their range; the default settings "
    "and the author's are a condition each.",
    evidence="photo_textures.csv",
    data="original",
)
def uniform_regions(results: Results) -> Finding:
    table = _texture(results, "uniform")
    rmse = table.loc[PATCHES, "rmse"]
    return Finding(
        f"RMSE in {table['holes'].max()} uniform holes is {_both(rmse)} grey levels; IDW's is "
        f"{table.loc['idw', 'rmse']:.1f}.",
        graded(*(rmse < 5)),
    )


@claim(
    4,
    "Horizontal and vertical textures are repaired well.",
    published=BY_EYE,
    rule="Under half of a flat fill's squared error is left, with both settings, in the "
    "photograph's aligned textures; and likewise in stripes at 0 and 90 degrees.",
    evidence="photo_textures.csv, stripes.csv",
    data="original",
)
def aligned_textures(results: Results) -> Finding:
    photo = _texture(results, "aligned").loc[PATCHES, "error_left"]
    stripes = _stripes(results, slanting=False)[PATCHES]
    return Finding(
        f"The error left is {_both(photo, '.0%')} in the photograph and "
        f"{_both(stripes, '.1%')} in stripes.",
        graded((photo < WELL).all(), (stripes < WELL).all()),
    )


@claim(
    5,
    "Inverse distance weighting would do poorly on horizontal and vertical textures.",
    published=UNTESTED,
    rule="In the photograph's aligned textures IDW leaves over half of a flat fill's squared "
    "error; and PCA's RMSE is lower with both settings, by intervals that exclude zero.",
    evidence="photo_textures.csv",
    data="original",
)
def idw_on_textures(results: Results) -> Finding:
    table = _texture(results, "aligned")
    idw, pca = table.loc["idw"], table.loc[PATCHES]
    return Finding(
        f"IDW leaves {idw['error_left']:.0%} of the error; its RMSE is {idw['rmse']:.1f} against "
        f"PCA's {_both(pca['rmse'])}.",
        graded(idw["error_left"] > WELL, (pca["over_idw_high"] < 0).all()),
    )


@claim(
    6,
    "Slanting textures are repaired badly.",
    published=BY_EYE,
    rule="Over half of a flat fill's squared error is left, with both settings, in the "
    "photograph's slanting textures; and likewise in stripes over 10 degrees from an axis.",
    evidence="photo_textures.csv, stripes.csv",
    data="original",
)
def slanting_textures(results: Results) -> Finding:
    photo = _texture(results, "slanting").loc[PATCHES, "error_left"]
    stripes = _stripes(results, slanting=True)[PATCHES]
    return Finding(
        f"The error left is {_both(photo, '.0%')} in the photograph and "
        f"{_both(stripes, '.0%')} in stripes.",
        graded((photo > WELL).all(), (stripes > WELL).all()),
    )


@claim(
    7,
    "Turning the patch until its columns follow the texture would cure slanting textures.",
    published="proposed, not tested",
    rule="The rotated patch leaves under half of a flat fill's squared error in the photograph's "
    "slanting textures; it beats the unrotated one there by an interval that excludes zero; and it "
    "leaves under half in slanting stripes.",
    evidence="photo_textures.csv, stripes.csv",
    data="original",
)
def rotation(results: Results) -> Finding:
    photo, stripes = _texture(results, "slanting"), _stripes(results, slanting=True)
    plain, rotated = photo.loc["pca_patch"], photo.loc["pca_rotated"]
    return Finding(
        f"Rotation takes the error left from {plain['error_left']:.0%} to "
        f"{rotated['error_left']:.0%} in {plain['holes']} slanting holes, and from "
        f"{stripes['pca_patch']:.0%} to {stripes['pca_rotated']:.1%} in stripes.",
        graded(
            rotated["error_left"] < WELL,
            rotated["over_pca_patch_high"] < 0,
            stripes["pca_rotated"] < WELL,
        ),
    )


@claim(
    8,
    "Error grows towards a hole's centre, and starting from four corners limits the growth.",
    published="reasoned, not measured",
    rule="With both settings, RMSE is higher in each of the two innermost rings than in the "
    "outermost; and one corner is worse than four, by an interval that excludes zero.",
    evidence="photo_order_distance.csv, photo_order.csv",
    data="original",
)
def accumulation(results: Results) -> Finding:
    rings = results.table("photo_order_distance").query("order == 'four_corners'")
    rmse = rings.pivot(index="method", columns="pixels_from_edge", values="rmse")
    one = results.table("photo_order").query("order == 'one_corner'")
    return Finding(
        f"RMSE is {_both(rmse[1])} at the edge and {_both(rmse[6])} at the centre; one corner adds "
        f"{one['over_four_corners'].iloc[0]:.1f} with the defaults.",
        graded(
            (rmse[[5, 6]].min(axis=1) > rmse[1]).all(), (one["over_four_corners_low"] > 0).all()
        ),
    )


@claim(
    9,
    "The order of filling matters: a hole can fail because too much of it came from one side.",
    published="one hole, tentatively",
    rule="With both settings, the worst corner to start from has over 1.25 times the RMSE of the "
    "best in the median textured hole; and the report's holes that the author's order fills at "
    "least 90% from one corner do better from four, by an interval that excludes zero.",
    evidence="photo_order.csv, photo_holes.csv",
    data="original",
)
def one_sided(results: Results) -> Finding:
    ratio = results.table("photo_order").query("order == 'one_corner'")["worst_side_over_best"]
    holes = results.table("photo_holes").query("share_from_one_corner >= 0.9")
    his, four = (holes[f"rmse_{name}"].to_numpy() for name in ("author_rerun", "pca_patch_author"))
    gain = block_interval(his, holes["hole"].to_numpy(), "rmse", minus=four)
    return Finding(
        f"The worst corner has {_both(ratio, '.2f')} times the RMSE of the best. His order fills "
        f"{len(holes)} holes from one corner; four corners lower their RMSE by {gain.value:.1f} "
        f"({gain.low:.1f} to {gain.high:.1f}).",
        graded((ratio > 1.25).all(), gain.low > 0),
    )


@claim(
    10,
    "The method fails under a strong trend, or where a hole is weakly related to its surroundings.",
    published=UNTESTED,
    rule="With both settings, the steepest plane at least doubles the RMSE of the texture laid on "
    "it; and over half of a flat fill's squared error is left in the least smoothed of the "
    "correlated fields.",
    evidence="trends.csv, correlation.csv",
    data="synthetic",
)
def limits(results: Results) -> Finding:
    trend = results.table("trends").pivot(index="method", columns="slope", values="rmse")
    growth = (trend.iloc[:, -1] / trend[0])[PATCHES]
    fields = results.table("correlation").query("smoothing == 1").set_index("method")
    left = fields.loc[PATCHES, "error_left"]
    return Finding(
        f"The steepest trend multiplies RMSE by {_both(growth)}; in a weakly correlated field the "
        f"error left is {_both(left, '.0%')}.",
        graded((growth >= 2).all(), (left > WELL).all()),
    )


@claim(
    11,
    "The estimator is unbiased, and its closed form is an advantage over numerical methods.",
    published=UNTESTED,
    rule="With both settings, the mean error's interval covers zero on the raster and in the "
    "photograph; and on the raster the closed form is not worse, by an interval that excludes "
    "zero, than iterating the same PCA.",
    evidence="sst_methods.csv, photo_textures.csv",
    data="original",
)
def unbiased(results: Results) -> Finding:
    sst = results.table("sst_methods").set_index("method")
    photo = _texture(results, "all").loc[PATCHES]
    both, iterated = pd.concat([sst.loc[WHOLE], photo]), sst.loc["pca_iterated"]
    covered = (both["bias_low"] <= 0) & (both["bias_high"] >= 0)
    return Finding(
        f"Mean error is {sst.loc['pca', 'bias']:+.3f} °C and {photo['bias'].iloc[0]:+.2f} grey "
        f"levels, and {covered.sum()} of 4 intervals cover zero. RMSE is "
        f"{sst.loc['pca', 'rmse']:.3f} °C in closed form and {iterated['rmse']:.3f} iterated.",
        graded(covered.all(), iterated["over_pca_high"] >= 0),
    )
