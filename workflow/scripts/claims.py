from gapfield.harness.catalogue import load_study
from gapfield.harness.claims import verdicts
from gapfield.harness.logs import logged
from gapfield.harness.results import Results

with logged(snakemake.log[0]):
    results = Results(load_study(snakemake.params.study), snakemake.wildcards.data)
    verdicts(results).to_csv(snakemake.output[0], index=False)
