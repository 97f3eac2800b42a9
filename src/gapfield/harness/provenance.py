"""Where a run came from: the commit, the versions, the data's hashes and the settings."""

import hashlib
import platform
import subprocess
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from gapfield.datasets.register import REGISTER, describe, files_of

PACKAGES = "gapfield numpy scipy pandas xarray scikit-learn numba matplotlib snakemake"


def provenance(root: Path, data: str, datasets: list[str], config: Mapping[str, Any]) -> dict:
    return {
        "data": data,
        "commit": _commit(root),
        "versions": {"python": platform.python_version()}
        | {p: version(p) for p in PACKAGES.split()},
        "datasets": {name: _dataset(name, data) for name in datasets},
        "settings": dict(config),
    }


def _dataset(name: str, data: str) -> dict[str, str]:
    """The hash is that of the one file, or of all the files' hashes in the manifest's order."""
    if data != "real":
        return {"source": describe(name, data), "credit": "generated from the seed", "sha256": ""}
    hashes = [file.sha256 for file in files_of(name)]
    joint = hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()
    source = REGISTER[name]
    return {"source": name, "credit": f"{source.credit} ({source.licence})", "sha256": joint}


def _commit(root: Path) -> str:
    def git(*arguments: str) -> str:
        return subprocess.check_output(
            ["git", "-C", root, *arguments], text=True, stderr=subprocess.DEVNULL
        ).strip()

    try:
        edited = git("status", "--porcelain", "--", "src", "workflow", "notebooks", "Snakefile")
        return git("rev-parse", "HEAD") + (", with uncommitted changes" if edited else "")
    except (OSError, subprocess.CalledProcessError):
        return "unknown (not a git checkout)"
