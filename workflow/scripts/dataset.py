from gapfield.datasets.loading import load
from gapfield.harness.logs import logged

with logged(snakemake.log[0], quiet=False):
    dataset = load(snakemake.wildcards.dataset, **snakemake.params.options)
    dataset.to_netcdf(snakemake.output[0])
    print(dataset)
