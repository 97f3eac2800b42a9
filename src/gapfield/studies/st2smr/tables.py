"""The scores, set beside the paper's numbers."""

from itertools import product

import pandas as pd

from gapfield.plots.style import label
from gapfield.studies.st2smr.variants import CONDITIONS, METHODS

REGISTRY_NAMES = {label(method).replace(" ", ""): method for method in (*METHODS, "idw_ses")}
SUFFIXES = {"plain": "", "window": "-W", "coarse": "-C", "coarse+window": "-C-W"}


def assemble(
    published: pd.DataFrame,
    condition_scores: pd.DataFrame,
    gain_scores: pd.DataFrame,
    coarse_scores: pd.DataFrame,
    pass_scores: pd.DataFrame,
    leak_scores: pd.DataFrame,
    neighbour_scores: pd.DataFrame,
    repeat_scores: pd.DataFrame,
    reach_scores: pd.DataFrame,
    window_scores: pd.DataFrame,
    pollutant_scores: pd.DataFrame,
    reading_scores: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    paper = {n: printed(published, f"Table {n}") for n in (3, 4, 5, 6)}
    paper[5] = paper[5].drop(columns="method").astype({"ms": int, "nt": int})
    paper[6]["extra_pass"] = paper[6].pop("column").where(paper[6].pop("steps") == "3", "none")
    full = paper[3].query("condition == 'coarse+window'").set_index("method")["published_mae"]
    headline = full["st2smr"]
    detail = ["own_mae", "rc_gaps", "cells"]
    errors_only = [*detail, "rc"]
    return {
        "table2": variant_names(),
        "table3": beside(condition_scores, paper[3]),
        "table4": beside(coarse_scores.drop(columns=errors_only), paper[4]),
        "table5": beside(neighbour_scores.drop(columns=detail), paper[5]),
        "table6": beside(pass_scores.drop(columns=errors_only), paper[6]),
        "leak": beside(leak_scores, paper[3][["condition", "method", "published_mae"]]),
        "gains": gain_scores.drop(columns=[*errors_only, "mae_low", "mae_high", "mre"]),
        "starts": repeat_scores.drop(columns=errors_only),
        "reach": reach_scores.drop(columns=["rc_gaps", "mre"]),
        "windows": window_scores.drop(columns=detail),
        "pollutants": pollutant_scores,
        "readings": reading_scores.assign(
            published_mae=headline,
            covers_published=lambda t: t["mae_low"].le(headline) & t["mae_high"].ge(headline),
            baselines_off_by=lambda t: pd.concat(
                [(t[f"{m}_mae"] / full[m] - 1).abs() for m in ("p_bshade", "st_hc")], axis=1
            ).max(axis=1),
        ),
    }


def printed(published: pd.DataFrame, source: str) -> pd.DataFrame:
    """One of the paper's tables, with a column for each setting and each metric."""
    rows = published[published["source"] == source]
    wide = rows.pivot(index=["method", "setting"], columns="metric", values="value")
    wide = wide.rename(columns=lambda metric: f"published_{metric.lower()}").reset_index()
    settings = [dict(part.split("=") for part in text.split(";")) for text in wide.pop("setting")]
    return wide.join(pd.DataFrame(settings)).replace(REGISTRY_NAMES)


def beside(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    return ours.merge(paper, how="left", validate="many_to_one")


def variant_names() -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": label(method) + SUFFIXES[condition],
            "method": method,
            "condition": condition,
            "coarse_fill": bool(setup.passes),
            "window": setup.window is not None,
        }
        for (condition, setup), method in product(CONDITIONS.items(), METHODS)
    )
