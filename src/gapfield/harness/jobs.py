"""An experiment as a Snakemake job: its files, parts and settings. `{data}` stays a wildcard."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gapfield.datasets.register import REGISTER
from gapfield.harness.catalogue import Experiment, Study

Config = Mapping[str, Any]


def dataset_file(name: str) -> str:
    return f"results/{{data}}/datasets/{name}.nc"


def result_file(study: Study, name: str) -> str:
    return f"results/{{data}}/{study.name}/{name}"


def figure_files(study: Study, scale: str) -> dict[str, str]:
    return {name: f"figures/{{data}}/{study.name}/{name}.png" for name in study.figures_at(scale)}


def parts(study: Study, experiment: Experiment, config: Config) -> list[Any]:
    """The values that a split experiment runs over, a job for each; a count n means 0 to n - 1."""
    (values,) = experiment.split.values()
    values = config[study.name][values] if isinstance(values, str) else values
    return list(range(values) if isinstance(values, int) else values)


def output_files(study: Study, experiment: Experiment, output: str, config: Config) -> list[str]:
    every_part = parts(study, experiment, config) if experiment.split else [""]
    return [result_file(study, study.path(output, str(part))) for part in every_part]


def results_at(study: Study, scale: str, config: Config) -> list[str]:
    """All that the study's experiments of one scale write."""
    return [
        file
        for experiment in study.experiments.values()
        if experiment.scale == scale
        for output in experiment.outputs
        for file in output_files(study, experiment, output, config)
    ]


def inputs(study: Study, experiment: Experiment, config: Config) -> dict[str, str | list[str]]:
    """The files behind the function's parameters: data sets, earlier outputs, `published`."""
    files: dict[str, str | list[str]] = {}
    for need in study.needs(experiment):
        if need in REGISTER:
            files[need] = dataset_file(need)
        elif need == "published":
            files[need] = str(study.published)
        elif made := study.maker(need):
            earlier = study.experiments[made[0]]
            found = output_files(study, earlier, made[1], config)
            files[need] = found if earlier.split else found[0]
    return files


def settings(study: Study, experiment: Experiment, config: Config) -> dict[str, Any]:
    """The settings behind the other parameters, so that a job reruns only when its own change."""
    known = {"seed": config["seed"], **config.get(study.name, {})}
    others = {*inputs(study, experiment, config), *experiment.split}
    return {need: known[need] for need in study.needs(experiment) if need not in others}


def users_files(chosen: Config) -> list[str]:
    """Settings that end in `_file` name inputs too."""
    return [str(Path(path)) for name, path in chosen.items() if name.endswith("_file") and path]
