# The rules of every study, made from its src/gapfield/studies/<study>/study.yaml.
#
# `<study>_<experiment>` runs an experiment, `<study>_figures` the notebook, `<study>_claims` the
# verdicts, and `<study>` all three.


def evidence(study, scale):
    """What a study's claims and figures may read."""
    return {
        "results": jobs.results_at(study, scale, config),
        "datasets": [jobs.dataset_file(name) for name in study.datasets()],
        "published": study.published if study.claims else [],
    }


def products(study, scale):
    """The tables and figures that a reader sees."""
    tables = [jobs.result_file(study, f"{name}.csv") for name in study.tables_at(scale)]
    return [*tables, *jobs.figure_files(study, scale).values()]


def claims_of(study):
    return [jobs.result_file(study, "work/claims.csv")] if study.claims else []


for study in STUDIES:
    for key, experiment in study.experiments.items():
        job = f"{study.name}/{key}" + ("_{part}" if experiment.split else "")
        chosen = jobs.settings(study, experiment, config)

        rule:
            name:
                f"{study.name}_{key}"
            input:
                **jobs.inputs(study, experiment, config),
                users_files=jobs.users_files(chosen),
            output:
                **{
                    Path(output).stem: jobs.result_file(study, study.path(output))
                    for output in experiment.outputs
                },
            log:
                f"results/{{data}}/logs/{job}.log",
            benchmark:
                f"results/{{data}}/logs/{job}.time.tsv"
            threads: experiment.threads
            resources:
                mem_mb=experiment.mem_mb,
                runtime=experiment.runtime,
            params:
                study=study.name,
                experiment=key,
                settings=chosen,
                code=fingerprint(study.locate(experiment.run)[0]),
            script:
                "../scripts/experiment.py"

    for scale, suffix in (("default", ""), ("paper", "_paper")):
        drawn = study.figures_at(scale)
        if drawn:

            rule:
                name:
                    f"{study.name}{suffix}_figures"
                input:
                    **evidence(study, scale),
                    notebook=ROOT / "notebooks" / f"{study.name}{suffix}.ipynb",
                output:
                    **{
                        name: report(
                            path, category=study.title, labels={"figure": name}
                        )
                        for name, path in jobs.figure_files(study, scale).items()
                    },
                log:
                    notebook=jobs.result_file(study, f"work/figures{suffix}.ipynb"),
                benchmark:
                    f"results/{{data}}/logs/{study.name}/figures{suffix}.time.tsv"
                resources:
                    mem_mb=3000,
                    runtime=15,
                params:
                    figures={name: [f.draw, f.data] for name, f in drawn.items()},
                    notice=study.notice,
                    code=fingerprint(
                        "gapfield.harness.gallery",
                        *(study.locate(figure.draw)[0] for figure in drawn.values()),
                    ),
                script:
                    "../scripts/figures.py"

    if study.claims:

        rule:
            name:
                f"{study.name}_claims"
            input:
                **evidence(study, "default"),
            output:
                claims_of(study),
            log:
                f"results/{{data}}/logs/{study.name}/claims.log",
            params:
                study=study.name,
                code=fingerprint(study.claims),
            script:
                "../scripts/claims.py"

    rule:
        name:
            study.name
        input:
            expand(
                [file for scale in SCALES for file in products(study, scale)]
                + claims_of(study),
                data=DATA,
            ),
