# EOF interpolation of PM2.5 in Tianjin.

EOFI = config["eofi"]


rule eofi_main:
    """TODO."""
    input:
        tianjin=dataset("tianjin"),
        cnemc_sites=dataset("cnemc_sites"),
        published=published("eofi"),
    output:
        table1="results/{data}/eofi/table1.csv",
        table2="results/{data}/eofi/table2.csv",
        table3="results/{data}/eofi/table3.csv",
        metrics="results/{data}/eofi/metrics.csv",
        variants="results/{data}/eofi/variants.csv",
        series="results/{data}/eofi/work/series.nc",
    log:
        "results/{data}/logs/eofi/main.log",
    benchmark:
        "results/{data}/logs/eofi/main.time.tsv"
    params:
        run=code("eofi.main.run"),
        station_1=EOFI["station_1"],
        radius_km=EOFI["radius_km"],
    script:
        "../scripts/experiment.py"


rule eofi_periods:
    """TODO."""
    input:
        tianjin=dataset("tianjin"),
        cnemc_sites=dataset("cnemc_sites"),
        published=published("eofi"),
    output:
        table4="results/{data}/eofi/table4.csv",
        period_modes="results/{data}/eofi/period_modes.csv",
        station_1_column="results/{data}/eofi/station_1_column.csv",
    log:
        "results/{data}/logs/eofi/periods.log",
    benchmark:
        "results/{data}/logs/eofi/periods.time.tsv"
    params:
        run=code("eofi.periods.run"),
        station_1=EOFI["station_1"],
        radius_km=EOFI["radius_km"],
    script:
        "../scripts/experiment.py"


rule eofi_selection:
    """TODO."""
    input:
        tianjin=dataset("tianjin"),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        selection="results/{data}/eofi/selection.csv",
        every_station="results/{data}/eofi/every_station.csv",
    log:
        "results/{data}/logs/eofi/selection.log",
    benchmark:
        "results/{data}/logs/eofi/selection.time.tsv"
    params:
        run=code("eofi.selection.run"),
        station_1=EOFI["station_1"],
        folds=EOFI["folds"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule eofi_dineof:
    """TODO."""
    input:
        tianjin=dataset("tianjin"),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        dineof_network="results/{data}/eofi/dineof_network.csv",
    log:
        "results/{data}/logs/eofi/dineof.log",
    benchmark:
        "results/{data}/logs/eofi/dineof.time.tsv"
    params:
        run=code("eofi.against_dineof.sparse_network"),
        station_1=EOFI["station_1"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule eofi_alboran:
    """TODO."""
    input:
        alboran_sst=dataset("alboran_sst"),
    output:
        dineof_alboran="results/{data}/eofi/dineof_alboran.csv",
    log:
        "results/{data}/logs/eofi/alboran.log",
    benchmark:
        "results/{data}/logs/eofi/alboran.time.tsv"
    params:
        run=code("eofi.against_dineof.alboran"),
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule eofi_figures:
    """Every figure, drawn by notebooks/eofi.ipynb."""
    input:
        evidence("eofi", "series.nc"),
        notebook=figure_notebook("eofi"),
    output:
        figures("eofi"),
    log:
        notebook="results/{data}/eofi/work/figures.ipynb",
    benchmark:
        "results/{data}/logs/eofi/figures.time.tsv"
    params:
        drawing("eofi"),
    script:
        "../scripts/figures.py"


rule eofi_claims:
    """The verdict on each claim, and each printed number beside ours."""
    input:
        evidence("eofi", "series.nc"),
    output:
        **judgement("eofi"),
    log:
        "results/{data}/logs/eofi/claims.log",
    params:
        study="eofi",
        code=judging("eofi"),
    script:
        "../scripts/claims.py"


rule eofi:
    """All of the study."""
    input:
        everything("eofi"),
