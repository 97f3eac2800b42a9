# ST-2SMR: two-step reconstruction of missing space-time data.

ST2SMR = config["st2smr"]


rule st2smr_record:
    """TODO."""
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


rule st2smr_comparisons:
    """TODO."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
    output:
        condition_scores="results/{data}/st2smr/work/condition_scores/{gaps}.csv",
        gain_scores="results/{data}/st2smr/work/gain_scores/{gaps}.csv",
        coarse_scores="results/{data}/st2smr/work/coarse_scores/{gaps}.csv",
        pass_scores="results/{data}/st2smr/work/pass_scores/{gaps}.csv",
        leak_scores="results/{data}/st2smr/work/leak_scores/{gaps}.csv",
    log:
        "results/{data}/logs/st2smr/comparisons_{gaps}.log",
    benchmark:
        "results/{data}/logs/st2smr/comparisons_{gaps}.time.tsv"
    params:
        run=code("st2smr.comparisons.compare"),
        design=ST2SMR["design"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_sweeps:
    """TODO."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
    output:
        neighbour_scores="results/{data}/st2smr/work/neighbour_scores/{gaps}.csv",
        repeat_scores="results/{data}/st2smr/work/repeat_scores/{gaps}.csv",
        reach_scores="results/{data}/st2smr/work/reach_scores/{gaps}.csv",
        window_scores="results/{data}/st2smr/work/window_scores/{gaps}.csv",
    log:
        "results/{data}/logs/st2smr/sweeps_{gaps}.log",
    benchmark:
        "results/{data}/logs/st2smr/sweeps_{gaps}.time.tsv"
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
    """TODO."""
    input:
        beijing_pollutants=dataset("beijing_pollutants"),
    output:
        pollutant_scores="results/{data}/st2smr/work/pollutant_scores/{gaps}.csv",
    log:
        "results/{data}/logs/st2smr/pollutants_{gaps}.log",
    benchmark:
        "results/{data}/logs/st2smr/pollutants_{gaps}.time.tsv"
    params:
        run=code("st2smr.pollutants.compare"),
        design=ST2SMR["design"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule st2smr_readings:
    """TODO."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
    output:
        reading_scores="results/{data}/st2smr/work/reading_scores.csv",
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


rule st2smr_tables:
    """TODO."""
    input:
        published=published("st2smr"),
        condition_scores=each(
            "results/{data}/st2smr/work/condition_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        gain_scores=each(
            "results/{data}/st2smr/work/gain_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        coarse_scores=each(
            "results/{data}/st2smr/work/coarse_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        pass_scores=each(
            "results/{data}/st2smr/work/pass_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        leak_scores=each(
            "results/{data}/st2smr/work/leak_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        neighbour_scores=each(
            "results/{data}/st2smr/work/neighbour_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        repeat_scores=each(
            "results/{data}/st2smr/work/repeat_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        reach_scores=each(
            "results/{data}/st2smr/work/reach_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        window_scores=each(
            "results/{data}/st2smr/work/window_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        pollutant_scores=each(
            "results/{data}/st2smr/work/pollutant_scores/{gaps}.csv",
            gaps=["scattered", "block"],
        ),
        reading_scores="results/{data}/st2smr/work/reading_scores.csv",
    output:
        table2="results/{data}/st2smr/table2.csv",
        table3="results/{data}/st2smr/table3.csv",
        table4="results/{data}/st2smr/table4.csv",
        table5="results/{data}/st2smr/table5.csv",
        table6="results/{data}/st2smr/table6.csv",
        leak="results/{data}/st2smr/leak.csv",
        gains="results/{data}/st2smr/gains.csv",
        starts="results/{data}/st2smr/starts.csv",
        reach="results/{data}/st2smr/reach.csv",
        windows="results/{data}/st2smr/windows.csv",
        pollutants="results/{data}/st2smr/pollutants.csv",
        readings="results/{data}/st2smr/readings.csv",
    log:
        "results/{data}/logs/st2smr/tables.log",
    benchmark:
        "results/{data}/logs/st2smr/tables.time.tsv"
    params:
        run=code("st2smr.tables.assemble"),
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
