import sys
from pathlib import Path

from gapfield.harness.catalogue import load_study
from gapfield.harness.reference import differences

studies = [load_study(name) for name in snakemake.params.studies]
run, reference = Path("results/real"), Path("results/reference")
if found := differences(studies, snakemake.params.scales, run, reference):
    sys.exit("\n".join([*found, f"Differences from {reference}: {len(found)}."]))
print(f"Every table and verdict agrees with {reference}.")
