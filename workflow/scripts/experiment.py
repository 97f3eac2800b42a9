from gapfield.harness import jobs
from gapfield.harness.catalogue import load_study
from gapfield.harness.experiments import run_experiment
from gapfield.harness.logs import logged

study = load_study(snakemake.params.study)
experiment = study.experiments[snakemake.params.experiment]
inputs = {need: snakemake.input[need] for need in jobs.inputs(study, experiment, snakemake.config)}
settings = dict(snakemake.params.settings)
for parameter in experiment.split:
    parts = {str(part): part for part in jobs.parts(study, experiment, snakemake.config)}
    settings[parameter] = parts[snakemake.wildcards.part]

with logged(snakemake.log[0]):
    outputs = dict(snakemake.output.items())
    run_experiment(
        study, snakemake.params.experiment, snakemake.wildcards.data, inputs, settings, outputs
    )
