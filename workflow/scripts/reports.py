import json
from pathlib import Path

from gapfield.harness.catalogue import load_study
from gapfield.harness.logs import logged
from gapfield.harness.provenance import provenance
from gapfield.harness.reports import Report

data, params, output = snakemake.wildcards.data, snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    report = Report([load_study(name) for name in params.settings["studies"]], data)
    origin = provenance(Path(params.root), data, params.datasets, params.settings)
    Path(output.provenance).write_text(json.dumps(origin, indent=1) + "\n")
    report.claims.to_csv(output.claims, index=False)
    report.comparisons.to_csv(output.comparisons, index=False)
    report.numbers.to_csv(output.numbers, index=False, float_format="%.8g")
    report.tally.to_csv(output.tally)
    report.picture().savefig(output.verdicts)
    Path(output.markdown).write_text(report.markdown(), "utf-8")
    Path(output.html).write_text(report.html(origin), "utf-8")
