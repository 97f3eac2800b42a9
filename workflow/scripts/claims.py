from gapfield.harness.catalogue import load_study
from gapfield.harness.claims import judged
from gapfield.harness.logs import logged
from gapfield.harness.numbers import accounted
from gapfield.harness.results import Results

with logged(snakemake.log[0]):
    results = Results(load_study(snakemake.params.study), snakemake.wildcards.data)
    claims, comparisons = judged(results)
    claims.to_csv(snakemake.output.claims, index=False)
    comparisons.to_csv(snakemake.output.comparisons, index=False)
    accounted(results).to_csv(snakemake.output.numbers, index=False, float_format="%.8g")
