from gapfield.harness.experiments import run_experiment
from gapfield.harness.logs import logged

settings = dict(snakemake.params.items())
settings |= {name: int(v) if v.isdigit() else v for name, v in snakemake.wildcards.items()}
function, data = settings.pop("run").partition("@")[0], settings.pop("data")

with logged(snakemake.log[0]):
    inputs, outputs = dict(snakemake.input.items()), dict(snakemake.output.items())
    run_experiment(function, data, inputs, settings, outputs)
