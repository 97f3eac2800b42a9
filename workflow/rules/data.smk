# Each data set as one NetCDF file, laid out alike whether real or synthetic.

from gapfield.datasets.register import MANIFEST


rule real_dataset:
    """Fetch a public data set, and check its hashes."""
    input:
        manifest=MANIFEST,
    output:
        "results/real/datasets/{dataset}.nc",
    log:
        "results/real/logs/datasets/{dataset}.log",
    params:
        code=fingerprint("gapfield.datasets.real"),
        options={"data": "real"},
    script:
        "../scripts/dataset.py"


rule synthetic_dataset:
    """Generate a data set's seeded twin."""
    output:
        "results/synthetic/datasets/{dataset}.nc",
    log:
        "results/synthetic/logs/datasets/{dataset}.log",
    params:
        code=fingerprint("gapfield.datasets.twins.catalogue"),
        options={"data": "synthetic", "seed": config["seed"]},
    script:
        "../scripts/dataset.py"


rule datasets:
    """Every data set that the run needs."""
    input:
        expand("results/{data}/datasets/{name}.nc", data=DATA, name=DATASETS),
