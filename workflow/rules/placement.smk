# Placing PM2.5 monitors by gappy POD.

PLACEMENT = config["placement"]


rule placement_cities:
    """TODO."""
    input:
        caqra_cities=dataset("caqra_cities"),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        cities_scores="results/{data}/placement/work/cities_scores.csv",
        cities_maps="results/{data}/placement/work/cities_maps.nc",
    log:
        "results/{data}/logs/placement/cities.log",
    benchmark:
        "results/{data}/logs/placement/cities.time.tsv"
    params:
        run=code("placement.experiments.cities"),
        coarse=PLACEMENT["coarse"],
        folds=PLACEMENT["folds"],
        noise=PLACEMENT["noise"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_era5:
    """TODO."""
    input:
        era5_uk=dataset("era5_uk"),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        era5_scores="results/{data}/placement/work/era5_scores.csv",
        era5_maps="results/{data}/placement/work/era5_maps.nc",
    log:
        "results/{data}/logs/placement/era5.log",
    benchmark:
        "results/{data}/logs/placement/era5.time.tsv"
    params:
        run=code("placement.experiments.era5"),
        coarse=PLACEMENT["coarse"],
        folds=PLACEMENT["folds"],
        noise=PLACEMENT["noise"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_coarse_caqra:
    """TODO."""
    input:
        users_files(PLACEMENT["caqra_file"]),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        coarse_caqra_scores="results/{data}/placement/work/coarse_caqra_scores.csv",
        coarse_caqra_maps="results/{data}/placement/work/coarse_caqra_maps.nc",
    log:
        "results/{data}/logs/placement/coarse_caqra.log",
    benchmark:
        "results/{data}/logs/placement/coarse_caqra.time.tsv"
    params:
        run=code("placement.experiments.coarse_caqra"),
        caqra_file=PLACEMENT["caqra_file"],
        coarse=PLACEMENT["coarse"],
        folds=PLACEMENT["folds"],
        noise=PLACEMENT["noise"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_coarse_lghap:
    """TODO."""
    input:
        users_files(PLACEMENT["lghap_file"]),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        coarse_lghap_scores="results/{data}/placement/work/coarse_lghap_scores.csv",
        coarse_lghap_maps="results/{data}/placement/work/coarse_lghap_maps.nc",
    log:
        "results/{data}/logs/placement/coarse_lghap.log",
    benchmark:
        "results/{data}/logs/placement/coarse_lghap.time.tsv"
    params:
        run=code("placement.experiments.coarse_lghap"),
        lghap_file=PLACEMENT["lghap_file"],
        coarse=PLACEMENT["coarse"],
        folds=PLACEMENT["folds"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_spectrum:
    """TODO."""
    input:
        caqra_cities=dataset("caqra_cities"),
    output:
        spectrum="results/{data}/placement/spectrum.csv",
    log:
        "results/{data}/logs/placement/spectrum.log",
    benchmark:
        "results/{data}/logs/placement/spectrum.time.tsv"
    params:
        run=code("placement.spectrum.compare"),
        coarse=PLACEMENT["coarse"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_tables:
    """TODO."""
    input:
        cities_scores="results/{data}/placement/work/cities_scores.csv",
        cities_maps="results/{data}/placement/work/cities_maps.nc",
        era5_scores="results/{data}/placement/work/era5_scores.csv",
        era5_maps="results/{data}/placement/work/era5_maps.nc",
        coarse_caqra_scores="results/{data}/placement/work/coarse_caqra_scores.csv",
        coarse_caqra_maps="results/{data}/placement/work/coarse_caqra_maps.nc",
        coarse_lghap_scores="results/{data}/placement/work/coarse_lghap_scores.csv",
        coarse_lghap_maps="results/{data}/placement/work/coarse_lghap_maps.nc",
        published=published("placement"),
    output:
        table1="results/{data}/placement/table1.csv",
        table2="results/{data}/placement/table2.csv",
        coarse_table1="results/{data}/placement/coarse_table1.csv",
        splits="results/{data}/placement/splits.csv",
        mode_sweep="results/{data}/placement/mode_sweep.csv",
        variants="results/{data}/placement/variants.csv",
        noisy_sensors="results/{data}/placement/noisy_sensors.csv",
        networks="results/{data}/placement/networks.csv",
        seasons="results/{data}/placement/seasons.csv",
        layouts="results/{data}/placement/layouts.csv",
    log:
        "results/{data}/logs/placement/tables.log",
    benchmark:
        "results/{data}/logs/placement/tables.time.tsv"
    params:
        run=code("placement.tables.default"),
    script:
        "../scripts/experiment.py"


rule placement_paper_caqra_grid:
    """TODO."""
    input:
        users_files(PLACEMENT["caqra_file"]),
    output:
        paper_caqra_grid="results/{data}/placement/work/paper_caqra_grid.nc",
    log:
        "results/{data}/logs/placement/paper_caqra_grid.log",
    benchmark:
        "results/{data}/logs/placement/paper_caqra_grid.time.tsv"
    resources:
        mem_mb=3000,
    params:
        run=code("placement.experiments.paper_caqra_grid"),
        caqra_file=PLACEMENT["caqra_file"],
        paper=PLACEMENT["paper"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_paper_lghap_grid:
    """TODO."""
    input:
        users_files(PLACEMENT["lghap_file"]),
    output:
        paper_lghap_grid="results/{data}/placement/work/paper_lghap_grid.nc",
    log:
        "results/{data}/logs/placement/paper_lghap_grid.log",
    benchmark:
        "results/{data}/logs/placement/paper_lghap_grid.time.tsv"
    resources:
        mem_mb=3000,
    params:
        run=code("placement.experiments.paper_lghap_grid"),
        lghap_file=PLACEMENT["lghap_file"],
        paper=PLACEMENT["paper"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_paper_caqra:
    """TODO."""
    input:
        paper_caqra_grid="results/{data}/placement/work/paper_caqra_grid.nc",
        cnemc_sites=dataset("cnemc_sites"),
    output:
        paper_caqra_scores="results/{data}/placement/work/paper_caqra_scores/{fold}.csv",
        paper_caqra_maps="results/{data}/placement/work/paper_caqra_maps/{fold}.nc",
    log:
        "results/{data}/logs/placement/paper_caqra_{fold}.log",
    benchmark:
        "results/{data}/logs/placement/paper_caqra_{fold}.time.tsv"
    resources:
        mem_mb=5000,
        runtime=20,
    params:
        run=code("placement.experiments.paper_caqra"),
        paper=PLACEMENT["paper"],
        folds=PLACEMENT["folds"],
        noise=PLACEMENT["noise"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_paper_lghap:
    """TODO."""
    input:
        paper_lghap_grid="results/{data}/placement/work/paper_lghap_grid.nc",
        cnemc_sites=dataset("cnemc_sites"),
    output:
        paper_lghap_scores="results/{data}/placement/work/paper_lghap_scores/{fold}.csv",
        paper_lghap_maps="results/{data}/placement/work/paper_lghap_maps/{fold}.nc",
    log:
        "results/{data}/logs/placement/paper_lghap_{fold}.log",
    benchmark:
        "results/{data}/logs/placement/paper_lghap_{fold}.time.tsv"
    resources:
        mem_mb=5000,
    params:
        run=code("placement.experiments.paper_lghap"),
        paper=PLACEMENT["paper"],
        folds=PLACEMENT["folds"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_paper_tables:
    """TODO."""
    input:
        paper_caqra_scores=each(
            "results/{data}/placement/work/paper_caqra_scores/{fold}.csv",
            fold=range(PLACEMENT["folds"]),
        ),
        paper_caqra_maps=each(
            "results/{data}/placement/work/paper_caqra_maps/{fold}.nc",
            fold=range(PLACEMENT["folds"]),
        ),
        paper_lghap_scores=each(
            "results/{data}/placement/work/paper_lghap_scores/{fold}.csv",
            fold=range(PLACEMENT["folds"]),
        ),
        paper_lghap_maps=each(
            "results/{data}/placement/work/paper_lghap_maps/{fold}.nc",
            fold=range(PLACEMENT["folds"]),
        ),
        published=published("placement"),
    output:
        paper_table1="results/{data}/placement/paper_table1.csv",
        paper_table2="results/{data}/placement/paper_table2.csv",
        paper_splits="results/{data}/placement/paper_splits.csv",
        paper_mode_sweep="results/{data}/placement/paper_mode_sweep.csv",
        paper_variants="results/{data}/placement/paper_variants.csv",
        paper_noisy_sensors="results/{data}/placement/paper_noisy_sensors.csv",
        paper_networks="results/{data}/placement/paper_networks.csv",
        paper_seasons="results/{data}/placement/paper_seasons.csv",
        paper_layouts="results/{data}/placement/paper_layouts.csv",
        paper_caqra_folds="results/{data}/placement/work/paper_caqra_folds.nc",
        paper_lghap_folds="results/{data}/placement/work/paper_lghap_folds.nc",
    log:
        "results/{data}/logs/placement/paper_tables.log",
    benchmark:
        "results/{data}/logs/placement/paper_tables.time.tsv"
    params:
        run=code("placement.tables.paper"),
    script:
        "../scripts/experiment.py"


rule placement_figures:
    """Every figure, drawn by notebooks/placement.ipynb."""
    input:
        evidence(
            "placement",
            "cities_maps.nc",
            "era5_maps.nc",
            "coarse_caqra_maps.nc",
            "coarse_lghap_maps.nc",
        ),
        notebook=figure_notebook("placement"),
    output:
        figures("placement"),
    log:
        notebook="results/{data}/placement/work/figures.ipynb",
    benchmark:
        "results/{data}/logs/placement/figures.time.tsv"
    params:
        drawing("placement"),
    script:
        "../scripts/figures.py"


rule placement_paper_figures:
    """Every figure, drawn by notebooks/placement_paper.ipynb."""
    input:
        evidence(
            "placement", "paper_caqra_folds.nc", "paper_lghap_folds.nc", scale="paper"
        ),
        notebook=figure_notebook("placement_paper"),
    output:
        figures("placement", scale="paper"),
    log:
        notebook="results/{data}/placement/work/figures_paper.ipynb",
    benchmark:
        "results/{data}/logs/placement/figures_paper.time.tsv"
    params:
        drawing("placement", scale="paper"),
    script:
        "../scripts/figures.py"


rule placement_claims:
    """The verdict on each claim, and each printed number beside ours."""
    input:
        evidence(
            "placement",
            "cities_maps.nc",
            "era5_maps.nc",
            "coarse_caqra_maps.nc",
            "coarse_lghap_maps.nc",
        ),
    output:
        **judgement("placement"),
    log:
        "results/{data}/logs/placement/claims.log",
    params:
        study="placement",
        code=judging("placement"),
    script:
        "../scripts/claims.py"


rule placement:
    """All of the study."""
    input:
        everything("placement"),
