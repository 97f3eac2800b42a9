from gapfield.harness.reference import publish

publish(snakemake.input)
