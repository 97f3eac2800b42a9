"""The report's eleven claims. It prints no score, so each is put as an ordering of errors.

A verdict is about what the author ran, on his own raster and circles, in degrees or grey levels.
A fair test takes new holes, asks for an interval that excludes zero, and compares textures by the
share of a flat fill's squared error that is left, which takes out their contrast. It is made both
with his script and with the method as his report describes it.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from gapfield.core.bootstrap import block_interval
from gapfield.harness.claims import Finding, claim
from gapfield.harness.results import Results
from gapfield.studies.pca_raster.photograph import JUDGED

AS_RUN, DESCRIBED = "as run (forensic)", "as described"
RESTORED = "leading mode restored (forensic)"
HIS_SETTINGS = "his threshold and covariance (forensic)"
WHOLE = {"pca_author_as_run": AS_RUN, "pca_author": RESTORED, "pca": DESCRIBED}
PATCHES = {"author_rerun": AS_RUN, "pca_patch": DESCRIBED}
DESIGNED = {"author_by_hole": AS_RUN, "pca_patch": DESCRIBED}
PICTURES = {"campus": "his photograph", "open": "CC0 photographs"}

EASY, GOOD, BAD, (FAILED,) = (JUDGED[words] for words in ("easy", "good", "bad", "failed"))
ONE_SIDED = 0.9  # of a hole's pixels
BY_EYE, UNTESTED = "judged by eye", "asserted, not tested"
CIRCLES = "The match of circles to holes is model-labelled."


def _below(values: pd.Series, limit: float | pd.Series) -> pd.Series:
    """What the settings left unmeasured, such as a class with no holes, is not compared."""
    return (values - limit).dropna() < 0


def _span(values: pd.Series, form: str = ".0f") -> str:
    return f"{values.min():{form}} to {values.max():{form}}"


def _circles(results: Results) -> pd.DataFrame:
    """RMSE by circle and method."""
    holes = results.table("photo_holes").dropna(subset="circle").astype({"circle": int})
    rmse = holes.set_index("circle").filter(like="rmse_")
    return rmse.rename(columns=lambda name: name.removeprefix("rmse_"))


def _by_circle(met: pd.Series) -> pd.Series:
    return met.rename("circle {}".format)


def _new_holes(results: Results, texture: str) -> pd.DataFrame:
    """The rows for one texture, by pictures and method; the two procedures take their names."""
    photos = results.table("photo_textures").replace({"pictures": PICTURES, "method": PATCHES})
    stripes = results.table("stripe_classes").replace({"method": DESIGNED})
    table = pd.concat([photos, stripes.assign(pictures="stripes")])
    return table[table["texture"] == texture].set_index(["pictures", "method"])


def _both(values: pd.Series) -> pd.Series:
    return values[values.index.isin([AS_RUN, DESCRIBED], level="method")]


def _readings(
    compare: Callable[[str], pd.Series | dict[str, bool]],
    names: dict[str, str],
    replicated: str,
    fair: pd.Series | dict[str, bool],
    fair_figures: str,
) -> Finding:
    """The same comparisons for each of the named methods. The first gives the verdict."""
    (reading, met), *others = ((name, compare(method)) for method, name in names.items())
    return Finding(replicated, met, fair, fair_figures, reading, dict(others))


@claim(
    1,
    "Temperature gaps fill well amid even or regular surroundings, and badly amid intricate ones.",
    published=BY_EYE,
    rule="On hidden cells, RMSE is lower in the smoothest third, and in the middle third, than in "
    "the roughest.",
    fair="the smoothest third beats the roughest by an interval that excludes zero, as he ran it, "
    "with his leading mode restored, and as described.",
    evidence="sst_roughness.csv, sst_errors.png",
    data="original",
)
def rough_water(results: Results) -> Finding:
    table = results.table("sst_roughness").set_index(["surroundings", "method"])
    rmse, smooth = table["rmse"].unstack(), table.loc["smooth"]
    his = smooth.loc["pca_author_as_run"]

    def ends(method: str) -> str:
        return f"{rmse[method]['smooth']:.2f} against {rmse[method]['intricate']:.2f}"

    return _readings(
        lambda method: _below(rmse[method].drop("intricate"), rmse[method]["intricate"]),
        WHOLE,
        f"RMSE in °C in the smoothest and roughest thirds is {ends('pca_author_as_run')} as he ran "
        f"it, and {ends('pca')} as described. The order is not special to PCA: IDW has "
        f"{ends('idw')}.",
        _below(smooth.loc[list(WHOLE), "over_intricate_high"], 0).rename(WHOLE),
        f"as he ran it, the difference has the interval {his['over_intricate_low']:.2f} to "
        f"{his['over_intricate_high']:.2f}.",
    )


@claim(
    2,
    "The reconstruction loses features along longitude, and the handling of the mean is the cause.",
    published=BY_EYE,
    rule="Over a tenth of the variance along longitude is lost; and less is lost if only the "
    "centring is changed, to the textbook's.",
    fair="the same, with the leading mode that his script drops restored.",
    evidence="sst_reproduction.csv, fig01.png",
    data="original",
)
def lost_features(results: Results) -> Finding:
    lost = results.table("sst_reproduction").set_index("version")["longitude_variance_lost"]
    textbook = {
        "as_run": "row_centring",
        "leading_mode_restored": "restored_and_row_centring",
        "as_described": "as_described_row_centring",
    }

    def compare(version: str) -> dict[str, bool]:
        return {
            "features are lost": lost[version] > 0.1,
            "the centring loses them": lost[textbook[version]] < lost[version],
        }

    return _readings(
        compare,
        {"as_run": AS_RUN, "as_described": DESCRIBED},
        f"His calculation loses {lost['as_run']:.1%} of the variance along longitude, and "
        f"{lost['row_centring']:.0%} with the textbook's centring.",
        compare("leading_mode_restored"),
        f"with the leading mode restored it loses {lost['leading_mode_restored']:.1%}, and "
        f"{lost['restored_and_row_centring']:.1%} with the textbook's centring.",
    )


@claim(
    3,
    "Holes in nearly uniform parts of the picture are the easy ones to repair.",
    published=BY_EYE,
    rule=f"Each of circles 1 to 3 has a lower RMSE than all of circles 4 to 9 and 11. {CIRCLES}",
    fair="new uniform holes keep a smaller share of a flat fill's squared error than the other "
    "holes, by an interval that excludes zero.",
    evidence="photo_holes.csv, hole_by_hole.png, photo_textures.csv",
    data="original",
)
def uniform_regions(results: Results) -> Finding:
    rmse, new = _circles(results), _new_holes(results, "uniform")
    easy, rest = rmse.loc[EASY], rmse.loc[[*GOOD, *BAD, FAILED]]
    left = new.loc["his photograph", "error_left"]
    return _readings(
        lambda method: _by_circle(_below(easy[method], rest[method].min())),
        PATCHES,
        f"RMSE is {_span(easy['author_rerun'], '.1f')} grey levels in circles 1 to 3, and "
        f"{_span(rest['author_rerun'])} in the others that he discusses. The ease is the "
        f"picture's: a flat fill has {_span(easy['flat'], '.1f')} there.",
        _below(_both(new["left_over_rest_high"]), 0),
        f"in new uniform holes of his photograph, his script leaves {left[AS_RUN]:.0%} of a flat "
        f"fill's squared error, and the method as described {left[DESCRIBED]:.0%}.",
    )


@claim(
    4,
    "Horizontal and vertical textures are repaired well.",
    published=BY_EYE,
    rule=f"Each of circles 4 to 7 has a lower RMSE than all of circles 8, 9 and 11. {CIRCLES}",
    fair="new holes in aligned textures beat a flat fill, and keep a smaller share of its squared "
    "error than those in slanting ones, by intervals that exclude zero.",
    evidence="photo_holes.csv, hole_by_hole.png, photo_textures.csv, stripe_classes.csv, "
    "stripe_sides.csv",
    data="original",
)
def aligned_textures(results: Results) -> Finding:
    rmse, new = _circles(results), _new_holes(results, "aligned")
    good, poor = rmse.loc[GOOD], rmse.loc[[*BAD, FAILED]]
    shares = (good["author_rerun"] / good["flat"]) ** 2
    left = new.loc["his photograph", "error_left"]
    sides = results.table("stripe_sides").groupby("columns")["error_left"].mean()
    fair = {
        "beats a flat fill": _below(_both(new["error_left_high"]), 1),
        "beats slanting textures": _below(_both(new["left_over_slanting_high"]), 0),
    }
    return _readings(
        lambda method: _by_circle(_below(good[method], poor[method].min())),
        PATCHES,
        f"RMSE is {_span(good['author_rerun'])} grey levels in circles 4 to 7, and "
        f"{_span(poor['author_rerun'])} in 8, 9 and 11. Yet the four keep "
        f"{', '.join(map('{:.0%}'.format, shares))} of a flat fill's squared error.",
        pd.concat(fair),
        f"in new aligned holes of his photograph, his script leaves {left[AS_RUN]:.0%} and the "
        f"method as described {left[DESCRIBED]:.0%}. His script follows one direction only: it "
        f"leaves {sides['along']:.1%} of stripes along a patch's columns, and "
        f"{sides['across']:.0%} of stripes across them.",
    )


@claim(
    5,
    "Inverse distance weighting would do poorly on horizontal and vertical textures.",
    published=UNTESTED,
    rule="In each of circles 4 to 7, PCA's RMSE is lower than IDW's. The report defines no IDW; "
    f"ours weights a hole's margin by 1/d². {CIRCLES}",
    fair="in new holes in aligned textures PCA beats IDW, by an interval that excludes zero.",
    evidence="photo_holes.csv, hole_by_hole.png, photo_textures.csv, stripe_classes.csv",
    data="original",
)
def idw_on_textures(results: Results) -> Finding:
    good, new = _circles(results).loc[GOOD], _new_holes(results, "aligned")
    pairs = ", ".join(f"{row.author_rerun:.0f} against {row.idw:.0f}" for row in good.itertuples())
    rmse = new.loc["his photograph", "rmse"]
    return _readings(
        lambda method: _by_circle(_below(good[method], good["idw"])),
        PATCHES,
        f"In circles 4 to 7, his RMSE and IDW's are {pairs}.",
        _below(_both(new["over_idw_high"]), 0),
        f"in new aligned holes of his photograph IDW has {rmse['idw']:.1f}, his script "
        f"{rmse[AS_RUN]:.1f} and the method as described {rmse[DESCRIBED]:.1f}.",
    )


@claim(
    6,
    "Slanting textures are repaired badly.",
    published=BY_EYE,
    rule=f"Each of circles 8 and 9 has a higher RMSE than all of circles 4 to 7. {CIRCLES}",
    fair="new holes in slanting textures keep a larger share of a flat fill's squared error than "
    "those in aligned ones, by an interval that excludes zero.",
    evidence="photo_holes.csv, photo_textures.csv, stripe_classes.csv, photo_errors.png",
    data="original",
)
def slanting_textures(results: Results) -> Finding:
    rmse = _circles(results)
    good, bad = rmse.loc[GOOD], rmse.loc[BAD]
    aligned, slanting = (_new_holes(results, kind) for kind in ("aligned", "slanting"))
    left = pd.concat([slanting["error_left"], aligned["error_left"]], axis=1)
    pairs = left.xs(AS_RUN, level="method").iterrows()
    words = ", ".join(f"{a:.0%} against {b:.0%} in {pictures}" for pictures, (a, b) in pairs)
    return _readings(
        lambda method: _by_circle(bad[method] > good[method].max()),
        PATCHES,
        f"RMSE is {_span(bad['author_rerun'])} grey levels in circles 8 and 9, and "
        f"{_span(good['author_rerun'])} in 4 to 7.",
        _below(_both(aligned["left_over_slanting_high"]), 0),
        f"in slanting and aligned textures his script leaves {words}.",
    )


@claim(
    7,
    "Turning the patch until its columns follow the texture would mend slanting textures.",
    published="proposed, not tested",
    rule="In each of circles 8 and 9, the rotated patch has a lower RMSE than the unrotated one "
    f"with the same settings. {CIRCLES}",
    fair="so it has in new holes in slanting textures, by an interval that excludes zero.",
    evidence="photo_holes.csv, photo_textures.csv, stripe_classes.csv, designed_textures.png",
    data="original",
)
def rotation(results: Results) -> Finding:
    bad, new = _circles(results).loc[BAD], _new_holes(results, "slanting")
    unrotated = {"pca_rotated": "pca_patch", "pca_rotated_author": "pca_patch_author"}
    steps = " and ".join(f"{r.pca_patch:.0f} to {r.pca_rotated:.0f}" for r in bad.itertuples())
    left = new["error_left"].unstack(sort=False)[[DESCRIBED, "pca_rotated"]]
    words = ", ".join(f"{a:.0%} to {b:.0%} in {pictures}" for pictures, (a, b) in left.iterrows())
    return _readings(
        lambda method: _by_circle(_below(bad[method], bad[unrotated[method]])),
        {"pca_rotated": DESCRIBED, "pca_rotated_author": HIS_SETTINGS},
        f"In circles 8 and 9, rotation takes the RMSE from {steps} grey levels.",
        _below(new["over_pca_patch_high"].xs("pca_rotated", level="method"), 0),
        f"it takes the share of a flat fill's squared error from {words}.",
    )


@claim(
    8,
    "Error grows towards a hole's centre, and filling from its four corners is better than one.",
    published="reasoned, not measured",
    rule="In his 20 holes, RMSE is higher in the middle 5 x 5 pixels than in the outermost ring; "
    "and it is lower from each hole's four corners than from one, pooled over the four.",
    fair="the same in new holes, by intervals that exclude zero.",
    evidence="photo_methods.csv, photo_sides.csv, photo_order.csv, photo_errors.png",
    data="original",
)
def accumulation(results: Results) -> Finding:
    own = results.table("photo_methods").set_index("method")
    one = results.table("photo_sides").filter(like="rmse_").pow(2).mean() ** 0.5
    four = {"author_rerun": own["rmse"]["author_by_hole"], "pca_patch": own["rmse"]["pca_patch"]}
    names = {"pca_patch_author": HIS_SETTINGS, "pca_patch": DESCRIBED}
    new = results.table("photo_order").set_index(["order", "method"])
    even, single = (
        new.loc[o].loc[list(names)].rename(names) for o in ("four_corners", "one_corner")
    )
    fair = {
        "the centre is worse": even["centre_over_edge_low"] > 0,
        "four corners are better": single["over_four_corners_low"] > 0,
    }
    rise, cost = even["centre_over_edge"], single["over_four_corners"]
    return _readings(
        lambda method: {
            "the centre is worse": own["centre_over_edge"][method] > 0,
            "four corners are better": four[method] < one[f"rmse_{method}"],
        },
        PATCHES,
        f"His RMSE is {own['centre_over_edge']['author_rerun']:.1f} grey levels higher in the "
        f"middle than at the edge, as IDW's is by {own['centre_over_edge']['idw']:.1f}. His script "
        f"has {four['author_rerun']:.1f} from each hole's four corners and "
        f"{one['rmse_author_rerun']:.1f} from one.",
        pd.concat(fair),
        f"the middle adds {rise[HIS_SETTINGS]:.1f} with his threshold and covariance and "
        f"{rise[DESCRIBED]:.1f} as described; one corner adds {cost[HIS_SETTINGS]:.1f} and "
        f"{cost[DESCRIBED]:.1f}.",
    )


@claim(
    9,
    "Circle 11 failed because turning the whole picture filled too much of it from one side.",
    published="one hole, tentatively",
    rule="His order fills over half of circle 11 from one side; and its RMSE falls if the hole is "
    f"turned on its own, so that its sides get even shares. {CIRCLES}",
    fair="even shares lower the RMSE, by an interval that excludes zero, in all of his holes that "
    f"are filled at least {ONE_SIDED:.0%} from one side, and in new holes.",
    evidence="photo_sides.csv, photo_holes.csv, photo_order.csv, hole_sides.png",
    data="original",
)
def one_sided(results: Results) -> Finding:
    rmse, holes = _circles(results).loc[FAILED], results.table("photo_holes")
    sides = results.table("photo_sides").query(f"circle == {FAILED}").set_index("side")
    share = sides["share_as_run"]
    lopsided = holes[holes["share_from_one_corner"] >= ONE_SIDED]
    his, even = (lopsided[f"rmse_author_{way}"].to_numpy() for way in ("rerun", "by_hole"))
    gain = block_interval(his, np.arange(len(his)), "rmse", minus=even)
    new = results.table("photo_order").set_index("order").loc["picture_corners"]
    return Finding(
        f"His order fills {share.max():.0%} of it from the {share.idxmax()}, with an RMSE of "
        f"{rmse['author_rerun']:.0f} grey levels. Even shares give {rmse['author_by_hole']:.0f}, "
        f"and the best side alone {sides['rmse_author_rerun'].min():.0f}.",
        {
            "it came from one side": share.max() > 0.5,
            "even shares do better": rmse["author_by_hole"] < rmse["author_rerun"],
        },
        {"his one-sided holes": gain.low > 0, "new holes": new["over_four_corners_low"] > 0},
        f"even shares gain {gain.value:.1f} ({gain.low:.1f} to {gain.high:.1f}) in his {len(his)} "
        f"one-sided holes, and {new['over_four_corners']:.1f} ({new['over_four_corners_low']:.1f} "
        f"to {new['over_four_corners_high']:.1f}) in new holes.",
        AS_RUN,
    )


@claim(
    10,
    "The method fails under a strong trend, or where a hole is weakly related to its surroundings.",
    published=UNTESTED,
    rule="Only the squared error beyond that of kriging with the true covariance counts. It is "
    "larger on the steepest plane than on none, and in the field smoothed by one pixel than in the "
    "smoothest.",
    fair="the share of a flat fill's squared error that is left rises likewise, by intervals that "
    "exclude zero.",
    evidence="trends.csv, correlation.csv, designed_textures.png",
    data="synthetic",
)
def limits(results: Results) -> Finding:
    trends = results.table("trends").set_index(["slope", "method"])
    fields = results.table("correlation").set_index(["smoothing", "method"])
    level, steep = trends.loc[0], trends.loc[trends.index.max()[0]]
    weak, smooth = fields.loc[1], fields.loc[fields.index.max()[0]]
    cases = {"strong trend": (steep, level), "weak correlation": (weak, smooth)}

    def avoidable(rows: pd.DataFrame, method: str) -> float:
        return float(rows["rmse"][method] ** 2 - rows["rmse"]["kriging"] ** 2)

    def change(method: str, column: str, form: str) -> str:
        return f"{level[column][method]:{form}} to {steep[column][method]:{form}}"

    rises = {
        case: hard.loc[list(DESIGNED), "left_over_control_low"].rename(DESIGNED) > 0
        for case, (hard, _) in cases.items()
    }
    his = "author_by_hole"
    return _readings(
        lambda m: {case: avoidable(a, m) > avoidable(b, m) for case, (a, b) in cases.items()},
        DESIGNED,
        f"The steepest plane takes his script's RMSE from {change(his, 'rmse', '.0f')}, and "
        f"kriging's from {change('kriging', 'rmse', '.1f')}. In the weakly correlated field he has "
        f"{weak['rmse'][his]:.1f} to kriging's {weak['rmse']['kriging']:.1f}, and in the smoothest "
        f"{smooth['rmse'][his]:.1f} to {smooth['rmse']['kriging']:.1f}.",
        pd.concat(rises),
        f"the plane takes his script's share from {change(his, 'error_left', '.0%')}, and the "
        f"described method's from {change('pca_patch', 'error_left', '.0%')}. Weak correlation "
        f"takes his from {smooth['error_left'][his]:.0%} to {weak['error_left'][his]:.0%}.",
    )


@claim(
    11,
    "The estimator is unbiased, and its closed form is an advantage over numerical methods.",
    published=UNTESTED,
    rule="Neither half can be decided as posed. Even a flat fill's mean error is near zero, and "
    "the report names no numerical rival: the iterated PCA is ours.",
    evidence="sst_methods.csv, photo_textures.csv",
    data="original",
)
def unbiased(results: Results) -> Finding:
    sst = results.table("sst_methods").set_index("method")
    photo = _new_holes(results, "all").loc["his photograph"]

    def bias(row: pd.Series) -> str:
        return "{bias:+.2f} ({bias_low:.2f} to {bias_high:.2f})".format_map(row)

    return Finding(
        f"As he ran it, the mean error is {bias(sst.loc['pca_author_as_run'])} °C and "
        f"{bias(photo.loc[AS_RUN])} grey levels; a flat fill's is {bias(photo.loc['flat'])}. As "
        f"described, RMSE is {sst['rmse']['pca']:.2f} °C in closed form and "
        f"{sst['rmse']['pca_iterated']:.2f} iterated."
    )
