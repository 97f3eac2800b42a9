from snakemake.utils import min_version

min_version("9.0")


include: "workflow/rules/setup.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/reports.smk"


rule all:
    default_target: True
    input:
        run_files(DATA, [*REPORTS, "report.html"]),
