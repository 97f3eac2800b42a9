# Iterative EOF repair of station temperatures.

AWS_REPAIR = config["aws_repair"]


rule aws_repair_screen:
    """Sections 1.1 and 1.2, Figures 1 to 3 and 6: the stations kept and the values flagged."""
    input:
        [
            users_files(AWS_REPAIR["network"][key])
            for key in ("file", "stations", "flags", "background")
        ],
        amedas=dataset("amedas"),
        published=published("aws_repair"),
    output:
        screened="results/{data}/aws_repair/work/screened.nc",
        screening="results/{data}/aws_repair/screening.csv",
        flags_by_hour="results/{data}/aws_repair/work/flags_by_hour.csv",
    log:
        "results/{data}/logs/aws_repair/screen.log",
    benchmark:
        "results/{data}/logs/aws_repair/screen.time.tsv"
    params:
        run=code("aws_repair.screening.screen"),
        thinning=AWS_REPAIR["thinning"],
        network=AWS_REPAIR["network"],
    script:
        "../scripts/experiment.py"


rule aws_repair_leave_one_out:
    """Section 2.1, Figures 7 to 9: every value withheld in turn, and rebuilt by each method."""
    input:
        screened="results/{data}/aws_repair/work/screened.nc",
        published=published("aws_repair"),
    output:
        estimates="results/{data}/aws_repair/work/estimates.nc",
        scores="results/{data}/aws_repair/scores.csv",
        error_shapes="results/{data}/aws_repair/error_shapes.csv",
        error_strata="results/{data}/aws_repair/error_strata.csv",
        error_patterns="results/{data}/aws_repair/error_patterns.csv",
        terrain_subsets="results/{data}/aws_repair/terrain_subsets.csv",
        patterns_by_scope="results/{data}/aws_repair/patterns_by_scope.csv",
    log:
        "results/{data}/logs/aws_repair/leave_one_out.log",
    benchmark:
        "results/{data}/logs/aws_repair/leave_one_out.time.tsv"
    params:
        run=code("aws_repair.validation.leave_one_out"),
        modes=AWS_REPAIR["modes"],
        radius=AWS_REPAIR["radius"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_examples:
    """Figures 4, 5, 10 and 11: the worked example, and repairs of single readings."""
    input:
        screened="results/{data}/aws_repair/work/screened.nc",
        estimates="results/{data}/aws_repair/work/estimates.nc",
    output:
        worked_example="results/{data}/aws_repair/work/worked_example.csv",
        example_by_mode="results/{data}/aws_repair/example_by_mode.csv",
        hour_87_by_mode="results/{data}/aws_repair/hour_87_by_mode.csv",
        flagged_repairs="results/{data}/aws_repair/flagged_repairs.csv",
        valley_repairs="results/{data}/aws_repair/valley_repairs.csv",
    log:
        "results/{data}/logs/aws_repair/examples.log",
    benchmark:
        "results/{data}/logs/aws_repair/examples.time.tsv"
    params:
        run=code("aws_repair.examples.single_repairs"),
        modes=AWS_REPAIR["modes"],
        radius=AWS_REPAIR["radius"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_sweep:
    """Added, mode_sweep: the error against the number of modes, which the paper leaves open."""
    input:
        screened="results/{data}/aws_repair/work/screened.nc",
    output:
        mode_sweep="results/{data}/aws_repair/mode_sweep.csv",
    log:
        "results/{data}/logs/aws_repair/sweep.log",
    benchmark:
        "results/{data}/logs/aws_repair/sweep.time.tsv"
    params:
        run=code("aws_repair.sensitivity.sweep_modes"),
        sweep_stations=AWS_REPAIR["sweep_stations"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_readings:
    """Added, readings and screens: another start, a smaller region, and other screens."""
    input:
        screened="results/{data}/aws_repair/work/screened.nc",
        published=published("aws_repair"),
    output:
        readings="results/{data}/aws_repair/readings.csv",
        screens="results/{data}/aws_repair/screens.csv",
    log:
        "results/{data}/logs/aws_repair/readings.log",
    benchmark:
        "results/{data}/logs/aws_repair/readings.time.tsv"
    params:
        run=code("aws_repair.sensitivity.vary_readings"),
        modes=AWS_REPAIR["modes"],
        radius=AWS_REPAIR["radius"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_gaps:
    """Added, gap_lengths: the same contest in gaps of several hours."""
    input:
        screened="results/{data}/aws_repair/work/screened.nc",
    output:
        gap_lengths="results/{data}/aws_repair/gap_lengths.csv",
    log:
        "results/{data}/logs/aws_repair/gaps.log",
    benchmark:
        "results/{data}/logs/aws_repair/gaps.time.tsv"
    params:
        run=code("aws_repair.sensitivity.longer_gaps"),
        gap_hours=AWS_REPAIR["gap_hours"],
        modes=AWS_REPAIR["modes"],
        radius=AWS_REPAIR["radius"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_quality:
    """Added, planted_faults and vlinder_flags: what our quality control catches."""
    input:
        screened="results/{data}/aws_repair/work/screened.nc",
        vlinder=dataset("vlinder"),
    output:
        planted_faults="results/{data}/aws_repair/planted_faults.csv",
        fault_recall="results/{data}/aws_repair/fault_recall.csv",
        vlinder_flags="results/{data}/aws_repair/vlinder_flags.csv",
        vlinder_checked="results/{data}/aws_repair/work/vlinder_checked.nc",
    log:
        "results/{data}/logs/aws_repair/quality.log",
    benchmark:
        "results/{data}/logs/aws_repair/quality.time.tsv"
    params:
        run=code("aws_repair.faults.measure_checks"),
        fault_values=AWS_REPAIR["fault_values"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_paper_size:
    """Added, paper_size: the full test on a synthetic record of the paper's size."""
    output:
        paper_size="results/{data}/aws_repair/paper_size.csv",
    log:
        "results/{data}/logs/aws_repair/paper_size.log",
    benchmark:
        "results/{data}/logs/aws_repair/paper_size.time.tsv"
    params:
        run=code("aws_repair.validation.paper_size"),
        paper_stations=AWS_REPAIR["paper_stations"],
        modes=AWS_REPAIR["modes"],
        radius=AWS_REPAIR["radius"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule aws_repair_figures:
    """Every figure, drawn by notebooks/aws_repair.ipynb."""
    input:
        evidence(
            "aws_repair",
            "screened.nc",
            "flags_by_hour.csv",
            "estimates.nc",
            "worked_example.csv",
            "vlinder_checked.nc",
        ),
        notebook=figure_notebook("aws_repair"),
    output:
        figures("aws_repair"),
    log:
        notebook="results/{data}/aws_repair/work/figures.ipynb",
    benchmark:
        "results/{data}/logs/aws_repair/figures.time.tsv"
    params:
        drawing("aws_repair"),
    script:
        "../scripts/figures.py"


rule aws_repair_claims:
    """The verdict on each claim, and each printed number beside ours."""
    input:
        evidence("aws_repair", "screened.nc", "flags_by_hour.csv", "estimates.nc"),
    output:
        **judgement("aws_repair"),
    log:
        "results/{data}/logs/aws_repair/claims.log",
    params:
        study="aws_repair",
        code=judging("aws_repair"),
    script:
        "../scripts/claims.py"


rule aws_repair:
    """All of the study."""
    input:
        everything("aws_repair"),
