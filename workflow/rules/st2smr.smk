# ST-2SMR: two-step reconstruction of missing space-time data.

ST2SMR = config["st2smr"]


rule st2smr_record:
    """Table 1: gaps by pollutant. Also the RC in Figures 10 and 11, and Figure 14's times."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
        beijing_pollutants=dataset("beijing_pollutants"),
        published=published("st2smr"),
    output:
        table1="results/{data}/st2smr/table1.csv",
        completeness="results/{data}/st2smr/completeness.csv",
        timing="results/{data}/st2smr/timing.csv",
    log:
        "results/{data}/logs/st2smr/record.log",
    benchmark:
        "results/{data}/logs/st2smr/record.time.tsv"
    params:
        run=code("st2smr.record.describe"),
        design=ST2SMR["design"],
        reaches=ST2SMR["reaches"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_tables:
    """Table 2, and forensic readings of the printed RC and of the spatial baselines' errors."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
        published=published("st2smr"),
    output:
        table2="results/{data}/st2smr/table2.csv",
        baselines="results/{data}/st2smr/baselines.csv",
        coverage="results/{data}/st2smr/coverage.csv",
    log:
        "results/{data}/logs/st2smr/tables.log",
    benchmark:
        "results/{data}/logs/st2smr/tables.time.tsv"
    params:
        run=code("st2smr.tables.assemble"),
        design=ST2SMR["design"],
    script:
        "../scripts/experiment.py"


rule st2smr_comparisons:
    """Tables 3, 4 and 6: four methods by condition, by coarse fill and by extra pass."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
        published=published("st2smr"),
    output:
        table3="results/{data}/st2smr/table3.csv",
        table4="results/{data}/st2smr/table4.csv",
        table6="results/{data}/st2smr/table6.csv",
        gains="results/{data}/st2smr/gains.csv",
        leak="results/{data}/st2smr/leak.csv",
    log:
        "results/{data}/logs/st2smr/comparisons.log",
    benchmark:
        "results/{data}/logs/st2smr/comparisons.time.tsv"
    params:
        run=code("st2smr.comparisons.compare"),
        design=ST2SMR["design"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_sweeps:
    """Table 5 and Figures 10 to 12: ST-2SMR as its neighbours, reach and window vary."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
        published=published("st2smr"),
    output:
        table5="results/{data}/st2smr/table5.csv",
        starts="results/{data}/st2smr/starts.csv",
        reach="results/{data}/st2smr/reach.csv",
        windows="results/{data}/st2smr/windows.csv",
    log:
        "results/{data}/logs/st2smr/sweeps.log",
    benchmark:
        "results/{data}/logs/st2smr/sweeps.time.tsv"
    params:
        run=code("st2smr.sweeps.sweep"),
        design=ST2SMR["design"],
        neighbour_counts=ST2SMR["neighbour_counts"],
        reaches=ST2SMR["reaches"],
        repeats=ST2SMR["repeats"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_pollutants:
    """Figure 13: the four methods on NO2, CO, SO2 and O3."""
    input:
        beijing_pollutants=dataset("beijing_pollutants"),
    output:
        pollutants="results/{data}/st2smr/pollutants.csv",
    log:
        "results/{data}/logs/st2smr/pollutants.log",
    benchmark:
        "results/{data}/logs/st2smr/pollutants.time.tsv"
    params:
        run=code("st2smr.pollutants.compare"),
        design=ST2SMR["design"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_readings:
    """Added: Table 3's headline error under each reading of the paper."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
        published=published("st2smr"),
    output:
        readings="results/{data}/st2smr/readings.csv",
    log:
        "results/{data}/logs/st2smr/readings.log",
    benchmark:
        "results/{data}/logs/st2smr/readings.time.tsv"
    params:
        run=code("st2smr.readings.run"),
        design=ST2SMR["design"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_figures:
    """Every figure, drawn by notebooks/st2smr.ipynb."""
    input:
        evidence("st2smr"),
        notebook=figure_notebook("st2smr"),
    output:
        figures("st2smr"),
    log:
        notebook="results/{data}/st2smr/work/figures.ipynb",
    benchmark:
        "results/{data}/logs/st2smr/figures.time.tsv"
    params:
        drawing("st2smr"),
    script:
        "../scripts/figures.py"


rule st2smr_claims:
    """The verdict on each claim, and each printed number beside ours."""
    input:
        evidence("st2smr"),
    output:
        **judgement("st2smr"),
    log:
        "results/{data}/logs/st2smr/claims.log",
    params:
        study="st2smr",
        code=judging("st2smr"),
    script:
        "../scripts/claims.py"


rule st2smr:
    """All of the study."""
    input:
        everything("st2smr"),
