# PCA interpolation of rasters.

PCA_RASTER = config["pca_raster"]


rule pca_raster_reproduction:
    """Figure 1: the author's reconstruction of the temperature raster, and what it loses."""
    input:
        modis_sst=dataset("modis_sst"),
    output:
        sst_reproduction="results/{data}/pca_raster/sst_reproduction.csv",
        sst_maps="results/{data}/pca_raster/work/sst_maps.nc",
    log:
        "results/{data}/logs/pca_raster/reproduction.log",
    benchmark:
        "results/{data}/logs/pca_raster/reproduction.time.tsv"
    params:
        run=code("pca_raster.sst.reproduce"),
    script:
        "../scripts/experiment.py"


rule pca_raster_hidden:
    """Figure 1, measured: errors on hidden cells by method, reading and roughness."""
    input:
        modis_sst=dataset("modis_sst"),
    output:
        sst_methods="results/{data}/pca_raster/sst_methods.csv",
        sst_readings="results/{data}/pca_raster/sst_readings.csv",
        sst_roughness="results/{data}/pca_raster/sst_roughness.csv",
    log:
        "results/{data}/logs/pca_raster/hidden.log",
    benchmark:
        "results/{data}/logs/pca_raster/hidden.time.tsv"
    params:
        run=code("pca_raster.sst.hidden_cells"),
        seed=config["seed"],
        sst_draws=PCA_RASTER["sst_draws"],
        thresholds=PCA_RASTER["thresholds"],
    script:
        "../scripts/experiment.py"


rule pca_raster_example:
    """Figure 2: holes and their repairs, in a CC0 photograph."""
    output:
        example="results/{data}/pca_raster/work/example.nc",
    log:
        "results/{data}/logs/pca_raster/example.log",
    benchmark:
        "results/{data}/logs/pca_raster/example.time.tsv"
    params:
        run=code("pca_raster.new_holes.example"),
        seed=config["seed"],
    script:
        "../scripts/experiment.py"


rule pca_raster_photograph:
    """Figure 2, measured: the author's repair rerun, and the error in each of his holes."""
    input:
        campus_photo=dataset("campus_photo"),
    output:
        photo_reproduction="results/{data}/pca_raster/photo_reproduction.csv",
        photo_holes="results/{data}/pca_raster/photo_holes.csv",
        photo_methods="results/{data}/pca_raster/photo_methods.csv",
        photo_sides="results/{data}/pca_raster/photo_sides.csv",
    log:
        "results/{data}/logs/pca_raster/photograph.log",
    benchmark:
        "results/{data}/logs/pca_raster/photograph.time.tsv"
    params:
        run=code("pca_raster.photograph.report_holes"),
    script:
        "../scripts/experiment.py"


rule pca_raster_textures:
    """Tables photo_textures and photo_distance: new holes, by texture and by ring."""
    input:
        campus_photo=dataset("campus_photo"),
    output:
        photo_textures="results/{data}/pca_raster/photo_textures.csv",
        photo_distance="results/{data}/pca_raster/photo_distance.csv",
    log:
        "results/{data}/logs/pca_raster/textures.log",
    benchmark:
        "results/{data}/logs/pca_raster/textures.time.tsv"
    params:
        run=code("pca_raster.new_holes.textures"),
        seed=config["seed"],
        campus_holes=PCA_RASTER["campus_holes"],
        open_holes=PCA_RASTER["open_holes"],
    script:
        "../scripts/experiment.py"


rule pca_raster_orders:
    """Tables photo_order and photo_order_distance: four corners against one."""
    input:
        campus_photo=dataset("campus_photo"),
    output:
        photo_order="results/{data}/pca_raster/photo_order.csv",
        photo_order_distance="results/{data}/pca_raster/photo_order_distance.csv",
    log:
        "results/{data}/logs/pca_raster/orders.log",
    benchmark:
        "results/{data}/logs/pca_raster/orders.time.tsv"
    params:
        run=code("pca_raster.new_holes.orders"),
        seed=config["seed"],
        campus_holes=PCA_RASTER["campus_holes"],
    script:
        "../scripts/experiment.py"


rule pca_raster_choices:
    """Tables photo_readings and photo_sizes: each reading and size of the patch."""
    input:
        campus_photo=dataset("campus_photo"),
    output:
        photo_readings="results/{data}/pca_raster/photo_readings.csv",
        photo_sizes="results/{data}/pca_raster/photo_sizes.csv",
    log:
        "results/{data}/logs/pca_raster/choices.log",
    benchmark:
        "results/{data}/logs/pca_raster/choices.time.tsv"
    params:
        run=code("pca_raster.new_holes.choices"),
        seed=config["seed"],
        sweep_holes=PCA_RASTER["sweep_holes"],
        thresholds=PCA_RASTER["thresholds"],
        patch_sizes=PCA_RASTER["patch_sizes"],
    script:
        "../scripts/experiment.py"


rule pca_raster_designed:
    """Tables of stripes, trends and correlation: the limits that the report expects."""
    output:
        stripes="results/{data}/pca_raster/stripes.csv",
        stripe_classes="results/{data}/pca_raster/stripe_classes.csv",
        stripe_sides="results/{data}/pca_raster/stripe_sides.csv",
        trends="results/{data}/pca_raster/trends.csv",
        correlation="results/{data}/pca_raster/correlation.csv",
    log:
        "results/{data}/logs/pca_raster/designed.log",
    benchmark:
        "results/{data}/logs/pca_raster/designed.time.tsv"
    params:
        run=code("pca_raster.designed.designed"),
        seed=config["seed"],
        stripe_angles=PCA_RASTER["stripe_angles"],
        designed_holes=PCA_RASTER["designed_holes"],
    script:
        "../scripts/experiment.py"


rule pca_raster_figures:
    """Every figure, drawn by notebooks/pca_raster.ipynb."""
    input:
        evidence("pca_raster", "sst_maps.nc", "example.nc"),
        notebook=figure_notebook("pca_raster"),
    output:
        figures("pca_raster"),
    log:
        notebook="results/{data}/pca_raster/work/figures.ipynb",
    benchmark:
        "results/{data}/logs/pca_raster/figures.time.tsv"
    params:
        drawing("pca_raster"),
    script:
        "../scripts/figures.py"


rule pca_raster_claims:
    """The verdict on each claim, and each printed number beside ours."""
    input:
        evidence("pca_raster"),
    output:
        **judgement("pca_raster"),
    log:
        "results/{data}/logs/pca_raster/claims.log",
    params:
        study="pca_raster",
        code=judging("pca_raster"),
    script:
        "../scripts/claims.py"


rule pca_raster:
    """All of the study."""
    input:
        everything("pca_raster"),
