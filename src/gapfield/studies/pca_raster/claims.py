"""The report's eleven claims. It prints no score, so each is put as an ordering of errors.

A verdict is about what the author ran, on his own raster and circles, in degrees or grey levels.
A fair test takes new holes, asks for an interval that excludes zero, and compares textures by the
share of a flat fill's squared error that is left, which takes out their contrast. It is made both
with his script and with the method as his report describes it.
"""

import numpy as np
import pandas as pd

from gapfield.core.bootstrap import block_interval
from gapfield.harness.claims import Finding, claim
from gapfield.harness.results import Results
from gapfield.studies.pca_raster.comparisons import (
    AS_RUN,
    DESCRIBED,
    DESIGNED,
    HIS_SETTINGS,
    PATCHES,
    RESTORED,
    SCRIPT,
    WHOLE,
    below,
    both,
    by_circle,
    circles,
    in_new_holes,
    span,
    under_readings,
)
from gapfield.studies.pca_raster.photograph import JUDGED

EASY, GOOD, BAD, (FAILED,) = (JUDGED[words] for words in ("easy", "good", "bad", "failed"))
ONE_SIDED = 0.9  # of a hole's pixels
BY_EYE, UNTESTED = "judged by eye", "asserted, not tested"
CIRCLES = "The match of circles to holes is model-labelled."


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

    return under_readings(
        lambda method: below(rmse[method].drop("intricate"), rmse[method]["intricate"]),
        WHOLE,
        f"RMSE in °C in the smoothest and roughest thirds is {ends('pca_author_as_run')} as he ran "
        f"it, and {ends('pca')} as described. The order is not special to PCA: IDW has "
        f"{ends('idw')}.",
        below(smooth.loc[list(WHOLE), "over_intricate_high"], 0).rename(WHOLE),
        f"as he ran it, the difference has the interval {his['over_intricate_low']:.2f} to "
        f"{his['over_intricate_high']:.2f}.",
    )


@claim(
    2,
    "The reconstruction loses features along longitude, and the handling of the mean is the cause.",
    published=BY_EYE,
    rule="The report names the trend along longitude. Most of it is lost; and, if the centring is "
    "the cause, most is still lost once the leading mode that his script drops is restored.",
    fair="most is lost by the report's equations, which drop no mode, at his threshold or at 0.8.",
    evidence="sst_reproduction.csv, fig01.png",
    data="original",
)
def lost_features(results: Results) -> Finding:
    table = results.table("sst_reproduction").set_index("version")
    trend, variance = table["longitude_trend_lost"], table["longitude_variance_lost"]
    lost, restored = trend > 0.5, "leading_mode_restored"
    return Finding(
        f"His calculation loses {trend['as_run']:.0%} of the trend along longitude and "
        f"{variance['as_run']:.1%} of the variance. With the same centring and the leading mode, "
        f"it loses {trend[restored]:.1%} and {variance[restored]:.1%}. The centring only decides "
        f"what the dropped mode holds: with the textbook's, the losses are "
        f"{trend['row_centring']:.0%} and {variance['row_centring']:.0%}.",
        {"the trend is lost": lost["as_run"], "the centring alone loses it": lost[restored]},
        {RESTORED: lost[restored], DESCRIBED: lost["as_described"]},
        f"as described, {trend['as_described']:.1%} of the trend is lost.",
        AS_RUN,
        {DESCRIBED: {"the trend is lost": lost["as_described"]}},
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
    rmse, new = circles(results), in_new_holes(results, "uniform")
    easy, rest = rmse.loc[EASY], rmse.loc[[*GOOD, *BAD, FAILED]]
    left = new.loc["his photograph", "error_left"]
    return under_readings(
        lambda method: by_circle(below(easy[method], rest[method].min())),
        PATCHES,
        f"RMSE is {span(easy['author_rerun'], '.1f')} grey levels in circles 1 to 3, and "
        f"{span(rest['author_rerun'])} in the others that he discusses. The ease is the "
        f"picture's: a flat fill has {span(easy['flat'], '.1f')} there.",
        below(both(new["left_over_rest_high"]), 0),
        f"in new uniform holes of his photograph, his script leaves {left[SCRIPT]:.0%} of a flat "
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
    rmse, new = circles(results), in_new_holes(results, "aligned")
    good, poor = rmse.loc[GOOD], rmse.loc[[*BAD, FAILED]]
    shares = (good["author_rerun"] / good["flat"]) ** 2
    left = new.loc["his photograph", "error_left"]
    sides = results.table("stripe_sides").groupby("columns")["error_left"].mean()
    fair = {
        "beats a flat fill": below(both(new["error_left_high"]), 1),
        "beats slanting textures": below(both(new["left_over_slanting_high"]), 0),
    }
    return under_readings(
        lambda method: by_circle(below(good[method], poor[method].min())),
        PATCHES,
        f"RMSE is {span(good['author_rerun'])} grey levels in circles 4 to 7, and "
        f"{span(poor['author_rerun'])} in 8, 9 and 11. Yet the four keep "
        f"{', '.join(map('{:.0%}'.format, shares))} of a flat fill's squared error.",
        pd.concat(fair),
        f"in new aligned holes of his photograph, his script leaves {left[SCRIPT]:.0%} and the "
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
    good, new = circles(results).loc[GOOD], in_new_holes(results, "aligned")
    pairs = ", ".join(f"{row.author_rerun:.0f} against {row.idw:.0f}" for row in good.itertuples())
    rmse = new.loc["his photograph", "rmse"]
    return under_readings(
        lambda method: by_circle(below(good[method], good["idw"])),
        PATCHES,
        f"In circles 4 to 7, his RMSE and IDW's are {pairs}.",
        below(both(new["over_idw_high"]), 0),
        f"in new aligned holes of his photograph IDW has {rmse['idw']:.1f}, his script "
        f"{rmse[SCRIPT]:.1f} and the method as described {rmse[DESCRIBED]:.1f}.",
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
    rmse = circles(results)
    good, bad = rmse.loc[GOOD], rmse.loc[BAD]
    aligned, slanting = (in_new_holes(results, kind) for kind in ("aligned", "slanting"))
    left = pd.concat([slanting["error_left"], aligned["error_left"]], axis=1)
    pairs = left.xs(SCRIPT, level="method").iterrows()
    words = ", ".join(f"{a:.0%} against {b:.0%} in {pictures}" for pictures, (a, b) in pairs)
    return under_readings(
        lambda method: by_circle(bad[method] > good[method].max()),
        PATCHES,
        f"RMSE is {span(bad['author_rerun'])} grey levels in circles 8 and 9, and "
        f"{span(good['author_rerun'])} in 4 to 7.",
        below(both(aligned["left_over_slanting_high"]), 0),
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
    bad, new = circles(results).loc[BAD], in_new_holes(results, "slanting")
    unrotated = {"pca_rotated": "pca_patch", "pca_rotated_author": "pca_patch_author"}
    steps = " and ".join(f"{r.pca_patch:.0f} to {r.pca_rotated:.0f}" for r in bad.itertuples())
    left = new["error_left"].unstack(sort=False)[[DESCRIBED, "pca_rotated"]]
    words = ", ".join(f"{a:.0%} to {b:.0%} in {pictures}" for pictures, (a, b) in left.iterrows())
    return under_readings(
        lambda method: by_circle(below(bad[method], bad[unrotated[method]])),
        {"pca_rotated": DESCRIBED, "pca_rotated_author": HIS_SETTINGS},
        f"In circles 8 and 9, rotation takes the RMSE from {steps} grey levels.",
        below(new["over_pca_patch_high"].xs("pca_rotated", level="method"), 0),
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
    names = {"author_rerun": SCRIPT, "pca_patch_author": HIS_SETTINGS, "pca_patch": DESCRIBED}
    new = results.table("photo_order").set_index(["order", "method"])
    even, single = (
        new.loc[o].loc[list(names)].rename(names) for o in ("four_corners", "one_corner")
    )
    fair = {
        "the centre is worse": even["centre_over_edge_low"] > 0,
        "four corners are better": single["over_four_corners_low"] > 0,
    }
    one["rmse_author_by_hole"] = one["rmse_author_rerun"]
    rise, rmse = own["centre_over_edge"], own["rmse"]

    def listed(values: pd.Series) -> str:
        return ", ".join(map("{:+z.1f}".format, values))

    return under_readings(
        lambda method: {
            "the centre is worse": rise[method] > 0,
            "four corners are better": rmse[method] < one[f"rmse_{method}"],
        },
        {
            "author_by_hole": "his script from each hole's corners (forensic)",
            "author_rerun": "his script from the picture's corners, as run (forensic)",
            "pca_patch": DESCRIBED,
        },
        f"His script's RMSE is {one['rmse_author_rerun']:.1f} grey levels from one corner, "
        f"{rmse['author_by_hole']:.1f} from each hole's four, and {rmse['author_rerun']:.1f} from "
        f"the picture's four, as he ran it. The middle adds {rise['author_by_hole']:.1f} and "
        f"{rise['author_rerun']:.1f} to the last two, and {rise['idw']:.1f} to IDW's.",
        pd.concat(fair),
        f"for his script, for his threshold and covariance, and as described, the middle adds "
        f"{listed(even['centre_over_edge'])} and one corner {listed(single['over_four_corners'])}.",
    )


@claim(
    9,
    "Circle 11 failed because turning the whole picture filled too much of it from one side.",
    published="one hole, tentatively",
    rule="His order fills over half of circle 11 from one side; and its RMSE falls if the hole is "
    f"turned on its own, so that its sides get even shares. {CIRCLES}",
    fair="on straight stripes, the sides whose columns cross them do worse than the other two; "
    f"and even shares lower the RMSE in his holes that are filled at least {ONE_SIDED:.0%} from "
    "one side, and in new holes; each beyond its interval.",
    evidence="photo_sides.csv, photo_holes.csv, photo_order.csv, stripe_sides.csv, hole_sides.png",
    data="original",
)
def one_sided(results: Results) -> Finding:
    rmse, holes = circles(results).loc[FAILED], results.table("photo_holes")
    sides = results.table("photo_sides").query(f"circle == {FAILED}").set_index("side")
    share = sides["share_as_run"]
    lopsided = holes[holes["share_from_one_corner"] >= ONE_SIDED]
    his, even = (lopsided[f"rmse_author_{way}"].to_numpy() for way in ("rerun", "by_hole"))
    gain = block_interval(his, np.arange(len(his)), "rmse", minus=even)
    new = results.table("photo_order").set_index("order").loc["picture_corners"]
    stripes = results.table("stripe_sides").set_index("columns")
    across, along = stripes.loc["across"], stripes.loc["along"]
    return Finding(
        f"His order fills {share.max():.0%} of it from the {share.idxmax()}, with an RMSE of "
        f"{rmse['author_rerun']:.0f} grey levels. Even shares give {rmse['author_by_hole']:.0f}, "
        f"and the best side alone {sides['rmse_author_rerun'].min():.0f}.",
        {
            "it came from one side": share.max() > 0.5,
            "even shares do better": rmse["author_by_hole"] < rmse["author_rerun"],
        },
        {
            "the side matters on stripes": across["rmse_low"].min() > along["rmse_high"].max(),
            "even shares help his one-sided holes": gain.low > 0,
            "even shares help new holes": new["over_four_corners_low"] > 0,
        },
        f"stripes have an RMSE of {along['rmse'].mean():.0f} or {across['rmse'].mean():.0f}, by "
        f"the side. But even shares mix good sides with bad: they gain {gain.value:.1f} "
        f"({gain.low:.1f} to {gain.high:.1f}) in his {len(his)} one-sided holes, and "
        f"{new['over_four_corners']:z.1f} ({new['over_four_corners_low']:.1f} to "
        f"{new['over_four_corners_high']:.1f}) in new holes.",
        SCRIPT,
    )


@claim(
    10,
    "The method fails under a strong trend, or where a hole is weakly related to its surroundings.",
    published=UNTESTED,
    rule="To fail is to do worse than a flat fill, which kriging beats on every field judged. It "
    "does so on the steepest plane, and by more than on none; and in the field smoothed by one "
    "pixel, and by more than in the smoothest. His script turns each hole on its own here.",
    fair="the share of a flat fill's squared error that is left rises in each case, by an interval "
    "that excludes zero.",
    evidence="trends.csv, correlation.csv, designed_textures.png",
    data="synthetic",
)
def limits(results: Results) -> Finding:
    trends = results.table("trends").set_index(["slope", "method"])
    fields = results.table("correlation").set_index(["smoothing", "method"])
    level, steep = trends.loc[0], trends.loc[trends.index.max()[0]]
    weak, smooth = fields.loc[1], fields.loc[fields.index.max()[0]]
    cases = {"strong trend": (steep, level), "weak correlation": (weak, smooth)}

    def fails(method: str) -> dict[str, bool]:
        return {
            case: hard["error_left"][method] > max(1, control["error_left"][method])
            for case, (hard, control) in cases.items()
        }

    def change(method: str, case: str) -> str:
        hard, control = (rows["error_left"][method] for rows in cases[case])
        return f"{control:.0%} to {hard:.0%}"

    rises = {
        case: hard.loc[list(DESIGNED), "left_over_control_low"].rename(DESIGNED) > 0
        for case, (hard, _) in cases.items()
    }
    his, (trend, loose) = "author_by_hole", cases
    return under_readings(
        fails,
        DESIGNED,
        f"The plane takes his script's share of a flat fill's squared error from "
        f"{change(his, trend)}, and kriging's from {change('kriging', trend)}. Weak correlation "
        f"takes his from {change(his, loose)}, and kriging's from {change('kriging', loose)}.",
        pd.concat(rises),
        f"as described, the plane takes the share from {change('pca_patch', trend)}, and weak "
        f"correlation from {change('pca_patch', loose)}.",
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
    photo = in_new_holes(results, "all").loc["his photograph"]

    def bias(row: pd.Series) -> str:
        return "{bias:+.2f} ({bias_low:.2f} to {bias_high:.2f})".format_map(row)

    return Finding(
        f"As he ran it, the mean error is {bias(sst.loc['pca_author_as_run'])} °C and "
        f"{bias(photo.loc[SCRIPT])} grey levels; a flat fill's is {bias(photo.loc['flat'])}. As "
        f"described, RMSE is {sst['rmse']['pca']:.2f} °C in closed form and "
        f"{sst['rmse']['pca_iterated']:.2f} iterated."
    )
