import json
from pathlib import Path

from gapfield.harness import reports
from gapfield.harness.catalogue import load_study
from gapfield.harness.logs import logged
from gapfield.harness.provenance import provenance

data, params = snakemake.wildcards.data, snakemake.params
output = {name: Path(path) for name, path in snakemake.output.items()}

with logged(snakemake.log[0]):
    studies = [load_study(name) for name in params.settings["studies"]]
    origin = provenance(Path(params.root), data, params.datasets, params.settings)
    output["provenance"].write_text(json.dumps(origin, indent=1) + "\n")
    claims = reports.all_claims(snakemake.input.claims)
    claims.to_csv(output["claims"], index=False)
    reports.tally(claims).to_csv(output["tally"])
    output["markdown"].write_text(reports.markdown(studies, data, claims), "utf-8")
    output["html"].write_text(reports.html(studies, data, claims, output["provenance"]), "utf-8")
