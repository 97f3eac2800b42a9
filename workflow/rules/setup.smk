# Check the configuration, and settle whether this run is real or synthetic.

import sys
from pathlib import Path

from gapfield.core.errors import InputError
from gapfield.datasets.fetch import obstacle
from gapfield.datasets.register import files_of
from gapfield.harness.catalogue import PAPERS, load_study
from gapfield.harness.settings import configure
from gapfield.harness.sources import fingerprint

ROOT = Path(workflow.basedir)


def stop(reason):
    print(reason, file=sys.stderr)
    sys.exit(2)


try:
    config.update(configure(ROOT / "workflow", config))
except InputError as error:
    stop(error)

# The reports cover the studies that are run, and a Snakefile is not told its targets.
if {"papers", "all", "benchmark", "publish"} & set(sys.argv) == {"papers"}:
    config["studies"] = [name for name in config["studies"] if name in PAPERS]

STUDIES = [load_study(name) for name in config["studies"]]
SCALES = ["default", "paper"] if config["scale"] == "paper" else ["default"]
DATASETS = sorted({name for study in STUDIES for name in study.datasets()})

DATA, WHY = config["data"], "data=synthetic was asked for"
if DATA == "auto":
    WHY = obstacle([file for name in DATASETS for file in files_of(name)])
    DATA = "synthetic" if WHY else "real"


def announce():
    if DATA == "real":
        logger.info("Data: REAL. Results are in results/real and figures/real.")
    else:
        logger.warning(
            f"Data: SYNTHETIC, because {WHY}. Results in results/synthetic and "
            "figures/synthetic exercise the code and say nothing about the papers."
        )


onstart:
    announce()


onsuccess:
    announce()


wildcard_constraints:
    data="real|synthetic",
    dataset=r"\w+",
