from snakemake.utils import min_version

min_version("9.1.4")  # earlier ones miss a changed setting or module


include: "workflow/rules/setup.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/eofi.smk"
include: "workflow/rules/placement.smk"
include: "workflow/rules/st2smr.smk"
include: "workflow/rules/aws_repair.smk"
include: "workflow/rules/pca_raster.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/reports.smk"


rule all:
    """Every table, figure and verdict, and the reports."""
    default_target: True
    input:
        run_files(DATA, "results/{data}/report.html"),
