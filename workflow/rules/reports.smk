# The verdicts and reports of a run, and the committed reference.

from gapfield.harness.settings import defaults
from gapfield.harness.sources import PACKAGE

PUBLISHED = [
    "results/{data}/claims.csv",
    "results/{data}/comparisons.csv",
    "results/{data}/numbers.csv",
    "results/{data}/tally.csv",
    "results/{data}/REPORT.md",
    "results/{data}/provenance.json",
    "figures/{data}/verdicts.png",
]
# Which run it is, and whether it goes to the paper's size, change no default output.
SETTINGS = {key: value for key, value in config.items() if key not in ("data", "scale")}


def run_files(data, *more):
    """All that a reader gets from a run."""
    files = [f for s in STUDIES for scale in SCALES for f in products(s.name, scale)]
    return expand([*files, *PUBLISHED, *more], data=data)


def publishable(wildcards):
    usual = defaults(ROOT / "workflow")
    if changed := [key for key, value in SETTINGS.items() if value != usual[key]]:
        stop(f"publish takes only the default settings, but {changed[0]} is changed")
    return real_run(wildcards)


def real_run(wildcards):
    if DATA != "real":
        stop(f"the reference is a real run, but this one is synthetic because {WHY}")
    return run_files("real")


rule reports:
    """All verdicts and printed numbers, as tables, REPORT.md and report.html."""
    input:
        judged=[f for s in STUDIES if s.claims for f in judgement(s.name).values()],
        shown=[file for study in STUDIES for file in products(study.name)],
        templates=[*PACKAGE.glob("harness/templates/*"), PACKAGE / "plots/page.html"],
    output:
        claims=report("results/{data}/claims.csv", category="Verdicts"),
        comparisons="results/{data}/comparisons.csv",
        numbers=report("results/{data}/numbers.csv", category="Verdicts"),
        verdicts=report("figures/{data}/verdicts.png", category="Verdicts"),
        tally="results/{data}/tally.csv",
        markdown="results/{data}/REPORT.md",
        html="results/{data}/report.html",
        provenance="results/{data}/provenance.json",
    log:
        "results/{data}/logs/reports.log",
    localrule: True
    params:
        code=fingerprint("gapfield.harness.reports"),
        root=str(ROOT),
        datasets=DATASETS,
        settings=SETTINGS,
        catalogues=[repr(study) for study in STUDIES],
    script:
        "../scripts/reports.py"


rule papers:
    """The five papers and their reports, without the benchmark."""
    input:
        run_files(DATA, "results/{data}/report.html"),


rule publish:
    """Copy a real run with the default settings to results/reference and figures/reference."""
    input:
        publishable,
    localrule: True
    script:
        "../scripts/publish.py"


rule verify:
    """Compare a real run with results/reference, name each difference, and fail on any."""
    input:
        real_run,
    localrule: True
    params:
        studies=config["studies"],
        scales=SCALES,
    script:
        "../scripts/verify.py"
