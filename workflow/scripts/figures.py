from pathlib import Path

from gapfield.harness.notebooks import execute

notebook, executed = Path(snakemake.input.notebook), Path(snakemake.log.notebook)
execute(notebook, executed, data=snakemake.wildcards.data, root=".")
