# Every method and outside peer on common tasks. This study has no paper, and no claims.

BENCHMARK = config["benchmark"]
STATION_JOBS = [
    "beijing_aqi36-ours",
    "beijing_aqi36-rivals",
    "beijing_aqi36-other_months",
    "tianjin-ours",
    "tianjin-rivals",
    "beijing_pollutants-ours",
    "beijing_pollutants-rivals",
    "amedas-ours",
    "amedas-rivals",
]
EFFORT_JOBS = [
    f"{name}-{group}"
    for name in ("beijing_aqi36", "tianjin", "beijing_pollutants")
    for group in ("ours", "effort")
]
VARIABLE_JOBS = [
    "rain",
    "sparse_rain",
    "direction",
    "turned_direction",
    "humidity",
    "latent_heat",
    "sensible_heat",
    "flow",
    "pm25",
    "no2",
]


rule benchmark_placement_cities:
    """Sensors among 451 cities: each method's error, and where the gain comes from."""
    input:
        caqra_cities=dataset("caqra_cities"),
    output:
        placement_cities="results/{data}/benchmark/placement_cities.csv",
        placement_shares="results/{data}/benchmark/placement_shares.csv",
        placement_example="results/{data}/benchmark/work/placement_example.nc",
    log:
        "results/{data}/logs/benchmark/placement_cities.log",
    benchmark:
        "results/{data}/logs/benchmark/placement_cities.time.tsv"
    params:
        run=code("benchmark.placement.accuracy.cities"),
        placement_year=BENCHMARK["placement_year"],
        placement_folds=BENCHMARK["placement_folds"],
        placement_counts=BENCHMARK["placement_counts"],
        placement_example_count=BENCHMARK["placement_example_count"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_placement_grid:
    """Sensors on a temperature grid: each method's error."""
    input:
        era5_uk=dataset("era5_uk"),
    output:
        placement_grid="results/{data}/benchmark/placement_grid.csv",
    log:
        "results/{data}/logs/benchmark/placement_grid.log",
    benchmark:
        "results/{data}/logs/benchmark/placement_grid.time.tsv"
    params:
        run=code("benchmark.placement.accuracy.grid"),
        placement_grid_folds=BENCHMARK["placement_grid_folds"],
        placement_grid_counts=BENCHMARK["placement_grid_counts"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_placement_constraints:
    """What budgets, spacing and outages cost a plan."""
    input:
        caqra_cities=dataset("caqra_cities"),
    output:
        placement_constraints="results/{data}/benchmark/placement_constraints.csv",
        placement_losses="results/{data}/benchmark/placement_losses.csv",
    log:
        "results/{data}/logs/benchmark/placement_constraints.log",
    benchmark:
        "results/{data}/logs/benchmark/placement_constraints.time.tsv"
    params:
        run=code("benchmark.placement.planning.constraints"),
        placement_year=BENCHMARK["placement_year"],
        placement_planned_folds=BENCHMARK["placement_planned_folds"],
        placement_planned_count=BENCHMARK["placement_planned_count"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_raster_photo:
    """Holes in a photograph: each method's error."""
    input:
        campus_photo=dataset("campus_photo"),
    output:
        raster_photo="results/{data}/benchmark/raster_photo.csv",
    log:
        "results/{data}/logs/benchmark/raster_photo.log",
    benchmark:
        "results/{data}/logs/benchmark/raster_photo.time.tsv"
    params:
        run=code("benchmark.rasters.tasks.photo"),
        raster_stride=BENCHMARK["raster_stride"],
        raster_coverage=BENCHMARK["raster_coverage"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_raster_heaton:
    """Land temperature under a real cloud mask: each method's error."""
    input:
        heaton_lst=dataset("heaton_lst"),
    output:
        raster_heaton="results/{data}/benchmark/raster_heaton.csv",
        raster_heaton_maps="results/{data}/benchmark/work/raster_heaton_maps.nc",
    log:
        "results/{data}/logs/benchmark/raster_heaton.log",
    benchmark:
        "results/{data}/logs/benchmark/raster_heaton.time.tsv"
    params:
        run=code("benchmark.rasters.tasks.heaton"),
        raster_stride=BENCHMARK["raster_stride"],
        raster_coverage=BENCHMARK["raster_coverage"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_raster_alboran:
    """Ten days of sea temperature: each method's error."""
    input:
        alboran_sst=dataset("alboran_sst"),
    output:
        raster_alboran="results/{data}/benchmark/raster_alboran.csv",
        raster_alboran_maps="results/{data}/benchmark/work/raster_alboran_maps.nc",
    log:
        "results/{data}/logs/benchmark/raster_alboran.log",
    benchmark:
        "results/{data}/logs/benchmark/raster_alboran.time.tsv"
    params:
        run=code("benchmark.rasters.tasks.alboran"),
        raster_stride=BENCHMARK["raster_stride"],
        raster_coverage=BENCHMARK["raster_coverage"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_paper_raster_landsat:
    """The 300 Landsat cases of the STFIT paper."""
    input:
        landsat=dataset("landsat"),
    output:
        paper_raster_landsat="results/{data}/benchmark/paper_raster_landsat.csv",
        paper_raster_landsat_cases="results/{data}/benchmark/paper_raster_landsat_cases.csv",
    log:
        "results/{data}/logs/benchmark/paper_raster_landsat.log",
    benchmark:
        "results/{data}/logs/benchmark/paper_raster_landsat.time.tsv"
    params:
        run=code("benchmark.rasters.landsat.cases"),
        landsat_cases_to_a_run=BENCHMARK["landsat_cases_to_a_run"],
        raster_coverage=BENCHMARK["raster_coverage"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_station_fills:
    """One station task, filled by our methods or by the rivals."""
    input:
        beijing_aqi36=dataset("beijing_aqi36"),
        amedas=dataset("amedas"),
        tianjin=dataset("tianjin"),
        beijing_pollutants=dataset("beijing_pollutants"),
    output:
        station_cells="results/{data}/benchmark/work/station_cells/{part}.nc",
        station_runs="results/{data}/benchmark/work/station_runs/{part}.csv",
    log:
        "results/{data}/logs/benchmark/station_fills_{part}.log",
    benchmark:
        "results/{data}/logs/benchmark/station_fills_{part}.time.tsv"
    threads: lambda wildcards: 2 if wildcards.part.endswith("effort") else 1
    resources:
        mem_mb=3000,
    params:
        run=code("benchmark.stations.fills.run"),
        station_limits=BENCHMARK["station_limits"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_station_tables:
    """The station tasks' errors and coverage, and AQI-36 beside published results."""
    input:
        station_cells=each(
            "results/{data}/benchmark/work/station_cells/{part}.nc", part=STATION_JOBS
        ),
        station_runs=each(
            "results/{data}/benchmark/work/station_runs/{part}.csv", part=STATION_JOBS
        ),
    output:
        station_summary="results/{data}/benchmark/station_summary.csv",
        station_scores="results/{data}/benchmark/station_scores.csv",
        station_intervals="results/{data}/benchmark/station_intervals.csv",
        aqi36_published="results/{data}/benchmark/aqi36_published.csv",
        aqi36_breakdown="results/{data}/benchmark/aqi36_breakdown.csv",
    log:
        "results/{data}/logs/benchmark/station_tables.log",
    benchmark:
        "results/{data}/logs/benchmark/station_tables.time.tsv"
    params:
        run=code("benchmark.stations.tables.tables"),
    script:
        "../scripts/experiment.py"


rule benchmark_paper_station_effort:
    """What effort=4 gains on AQI-36, Tianjin and the gases."""
    input:
        station_cells=each(
            "results/{data}/benchmark/work/station_cells/{part}.nc", part=EFFORT_JOBS
        ),
        station_runs=each(
            "results/{data}/benchmark/work/station_runs/{part}.csv", part=EFFORT_JOBS
        ),
    output:
        paper_station_effort="results/{data}/benchmark/paper_station_effort.csv",
    log:
        "results/{data}/logs/benchmark/paper_station_effort.log",
    benchmark:
        "results/{data}/logs/benchmark/paper_station_effort.time.tsv"
    params:
        run=code("benchmark.stations.tables.effort"),
    script:
        "../scripts/experiment.py"


rule benchmark_paper_variable_fills:
    """Rain, wind, humidity, a flux, flow or a pollutant, filled by auto and by its rivals."""
    input:
        trentino=dataset("trentino"),
        molene=dataset("molene"),
        hyytiala=dataset("hyytiala"),
        french_rivers=dataset("french_rivers"),
        beijing_aqi36=dataset("beijing_aqi36"),
        beijing_pollutants=dataset("beijing_pollutants"),
    output:
        variable_runs="results/{data}/benchmark/work/variable_runs/{task}.csv",
    log:
        "results/{data}/logs/benchmark/paper_variable_fills_{task}.log",
    benchmark:
        "results/{data}/logs/benchmark/paper_variable_fills_{task}.time.tsv"
    resources:
        mem_mb=3000,
    params:
        run=code("benchmark.variables.contest.run"),
        variable_limits=BENCHMARK["variable_limits"],
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule benchmark_paper_variable_tables:
    """Those tasks' errors and totals, and the coverage of cells and of sums."""
    input:
        variable_runs=each(
            "results/{data}/benchmark/work/variable_runs/{task}.csv",
            task=VARIABLE_JOBS,
        ),
    output:
        variable_summary="results/{data}/benchmark/variable_summary.csv",
        variable_scores="results/{data}/benchmark/variable_scores.csv",
    log:
        "results/{data}/logs/benchmark/paper_variable_tables.log",
    benchmark:
        "results/{data}/logs/benchmark/paper_variable_tables.time.tsv"
    params:
        run=code("benchmark.variables.contest.tables"),
    script:
        "../scripts/experiment.py"


rule benchmark_figures:
    """Every figure, drawn by notebooks/benchmark.ipynb."""
    input:
        evidence(
            "benchmark",
            "placement_example.nc",
            "raster_heaton_maps.nc",
            "raster_alboran_maps.nc",
        ),
        notebook=figure_notebook("benchmark"),
    output:
        figures("benchmark"),
    log:
        notebook="results/{data}/benchmark/work/figures.ipynb",
    benchmark:
        "results/{data}/logs/benchmark/figures.time.tsv"
    params:
        drawing("benchmark"),
    script:
        "../scripts/figures.py"


rule benchmark:
    """All of the benchmark."""
    input:
        everything("benchmark"),
