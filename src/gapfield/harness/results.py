"""A run's files, as a study's claims and figures read them."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import xarray as xr

from gapfield.harness.catalogue import Study


@dataclass(frozen=True)
class Results:
    study: Study
    data: str  # "real" or "synthetic"
    root: Path = Path()

    @property
    def published(self) -> pd.DataFrame:
        """Every printed number; a key that is empty is an empty string."""
        return pd.read_csv(self.study.published, keep_default_na=False)

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self._path(f"{name}.csv"))

    def arrays(self, name: str) -> xr.Dataset:
        return xr.load_dataset(self._path(f"{name}.nc"))

    def dataset(self, name: str) -> xr.Dataset:
        return xr.load_dataset(self.root / "results" / self.data / "datasets" / f"{name}.nc")

    def _path(self, output: str) -> Path:
        return self.root / "results" / self.data / self.study.name / self.study.path(output)
