# EOF interpolation of PM2.5 in Tianjin.

EOFI = config["eofi"]
EOFI_FEED = "results/{data}/eofi/work/feed.nc"
EOFI_RECORD = EOFI_FEED if EOFI["feed"] else dataset("tianjin")
EOFI_EVIDENCE = evidence("eofi", "series.nc", "scores.csv", "period_scores.csv")


rule eofi_feed:
    """Section 2.1: the paper's own year, if the setting eofi.feed names the daily files."""
    input:
        users_files(EOFI["feed"]),
        cnemc_sites=dataset("cnemc_sites"),
    output:
        record=EOFI_FEED,
    log:
        "results/{data}/logs/eofi/feed.log",
    params:
        run=code("eofi.feed.run"),
        feed=EOFI["feed"],
    script:
        "../scripts/experiment.py"


rule eofi_main:
    """Tables 1 to 3, and the series and metrics of Figures 2 to 7: the main experiment."""
    input:
        tianjin=EOFI_RECORD,
        cnemc_sites=dataset("cnemc_sites"),
        published=published("eofi"),
    output:
        table1="results/{data}/eofi/table1.csv",
        table2="results/{data}/eofi/table2.csv",
        table3="results/{data}/eofi/table3.csv",
        metrics="results/{data}/eofi/metrics.csv",
        variants="results/{data}/eofi/variants.csv",
        frozen_hours="results/{data}/eofi/frozen_hours.csv",
        scores="results/{data}/eofi/work/scores.csv",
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
    """Table 4 and Figure 8: four methods in 21 sub-periods, under each reading."""
    input:
        tianjin=EOFI_RECORD,
        cnemc_sites=dataset("cnemc_sites"),
        published=published("eofi"),
    output:
        table4="results/{data}/eofi/table4.csv",
        period_modes="results/{data}/eofi/period_modes.csv",
        station_1_column="results/{data}/eofi/station_1_column.csv",
        readings="results/{data}/eofi/readings.csv",
        period_scores="results/{data}/eofi/work/period_scores.csv",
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
    """Added: the same experiments with every choice made on other weeks."""
    input:
        tianjin=EOFI_RECORD,
        cnemc_sites=dataset("cnemc_sites"),
    output:
        selection="results/{data}/eofi/selection.csv",
        every_station="results/{data}/eofi/every_station.csv",
        held_out="results/{data}/eofi/held_out.csv",
        held_out_periods="results/{data}/eofi/held_out_periods.csv",
    log:
        "results/{data}/logs/eofi/selection.log",
    benchmark:
        "results/{data}/logs/eofi/selection.time.tsv"
    params:
        run=code("eofi.selection.run"),
        station_1=EOFI["station_1"],
        radius_km=EOFI["radius_km"],
        folds=EOFI["folds"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule eofi_dineof:
    """Added: EOFI against DINEOF, which section 4.3 argues but does not test."""
    input:
        tianjin=EOFI_RECORD,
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
        most_modes=EOFI["dineof_modes"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule eofi_alboran:
    """Added: our DINEOF against the Fortran original's result."""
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
        most_modes=EOFI["dineof_modes"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule eofi_figures:
    """Every figure, drawn by notebooks/eofi.ipynb."""
    input:
        EOFI_EVIDENCE,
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
        EOFI_EVIDENCE,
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
