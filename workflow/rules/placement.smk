# Placing PM2.5 monitors by gappy POD.

PLACEMENT = config["placement"]
# Synthetic grids decide nothing, so only the user's own make the claims wait for scale=paper.
PLACEMENT_DECIDED_AT = (
    SCALES[-1] if PLACEMENT["caqra_file"] or PLACEMENT["lghap_file"] else "default"
)


rule placement_cities:
    """Tables 1 and 2 and Figures 1, 2, 3 and 5: cross-validation on CAQRA's city means."""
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
    """Table 1 and Figures 1 and 2 on a real grid, of temperature."""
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
    """Tables 1 and 2 and Figures 1, 2, 3 and 5 on a coarse grid: your CAQRA, or a stand-in."""
    input:
        users_files(PLACEMENT["caqra_file"]),
        caqra_grid_sample=dataset("caqra_grid_sample"),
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
        hours=PLACEMENT["caqra_hours"],
        hour_shift=PLACEMENT["caqra_hour_shift"],
        coarse=PLACEMENT["coarse"],
        folds=PLACEMENT["folds"],
        noise=PLACEMENT["noise"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_coarse_lghap:
    """Table 2 and Figure 4 on a coarse grid: your LGHAP, or a stand-in."""
    input:
        users_files(PLACEMENT["lghap_file"]),
        caqra_grid_sample=dataset("caqra_grid_sample"),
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
    """Not in the paper: how like the real data the synthetic stand-in is."""
    input:
        caqra_cities=dataset("caqra_cities"),
        caqra_grid_sample=dataset("caqra_grid_sample"),
    output:
        spectrum="results/{data}/placement/spectrum.csv",
        roughness="results/{data}/placement/roughness.csv",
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
    """Tables 1 and 2, the curves of Figure 2 and the added checks, from the folds' scores."""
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
        sweep_cases="results/{data}/placement/sweep_cases.csv",
        north_west="results/{data}/placement/north_west.csv",
        agreement="results/{data}/placement/agreement.csv",
        design="results/{data}/placement/design.csv",
    log:
        "results/{data}/logs/placement/tables.log",
    benchmark:
        "results/{data}/logs/placement/tables.time.tsv"
    params:
        run=code("placement.tables.default"),
        deciding_scale=PLACEMENT_DECIDED_AT,
    script:
        "../scripts/experiment.py"


rule placement_paper_caqra_grid:
    """Section 2.3: CAQRA at the paper's size, from your files or synthetic."""
    input:
        users_files(PLACEMENT["caqra_file"]),
        caqra_grid_sample=dataset("caqra_grid_sample"),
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
        hours=PLACEMENT["caqra_hours"],
        hour_shift=PLACEMENT["caqra_hour_shift"],
        paper=PLACEMENT["paper"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule placement_paper_lghap_grid:
    """Section 2.3: LGHAP at the paper's size, from your files or synthetic."""
    input:
        users_files(PLACEMENT["lghap_file"]),
        caqra_grid_sample=dataset("caqra_grid_sample"),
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
    """Tables 1 and 2 and Figures 1, 2, 3 and 5 at the paper's size: one fold of CAQRA."""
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
    """Table 2 and Figure 4 at the paper's size: one fold of LGHAP."""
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
    """Tables 1 and 2, the curves of Figure 2 and the added checks at the paper's size."""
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
        paper_sweep_cases="results/{data}/placement/paper_sweep_cases.csv",
        paper_north_west="results/{data}/placement/paper_north_west.csv",
        paper_agreement="results/{data}/placement/paper_agreement.csv",
        paper_design="results/{data}/placement/paper_design.csv",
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
        tables("placement", PLACEMENT_DECIDED_AT),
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
        evidence("placement"),
        tables("placement", PLACEMENT_DECIDED_AT),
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
