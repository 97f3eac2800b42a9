"""What `make` runs, on real data and from nothing: today's tree against the released one.

Each starts with no compiled kernels. Today's run makes results/real and figures/real afresh.
"""

import os
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.released import RELEASE, ROOT, released_tree
from benchmarks.timing import record, timed

COMMAND = "-m snakemake --cores all --forceall --quiet rules --config data=real"


def measured(tree: Path) -> dict[str, Any]:
    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    with TemporaryDirectory() as cache:
        paths = {"NUMBA_CACHE_DIR": cache} | ({} if tree == ROOT else {"PYTHONPATH": f"{tree}/src"})
        paths["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        words, before = [sys.executable, *COMMAND.split()], cpu()
        seconds, _ = timed(
            lambda: subprocess.run(words, cwd=tree, env=os.environ | paths, check=True)
        )
    outputs = [*tree.glob("results/real/*/*.csv"), *tree.glob("figures/real/*/*.png")]
    return {"seconds": seconds, "cpu_seconds": cpu() - before, "outputs": len(outputs)}


def main() -> None:
    rows = [{"code": "today", **measured(ROOT)}]
    with released_tree() as tree:
        rows.append({"code": RELEASE, **measured(tree)})
    record("whole_run", [row | {"ratio": row["seconds"] / rows[1]["seconds"]} for row in rows])


if __name__ == "__main__":
    main()
