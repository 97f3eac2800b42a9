import gc
import os

# Two test processes share two cores; this must precede the first import of numpy.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")

import numpy as np  # noqa: E402
import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # or the collector keeps walking the libraries' objects


def pytest_runtest_setup(item):
    if item.get_closest_marker("real_data") and not os.environ.get("GAPFIELD_MIRROR"):
        pytest.skip("needs GAPFIELD_MIRROR")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def small_pieces(monkeypatch):
    """So that a stack which fills in a second is cut in several."""
    for name, value in (("PIECE", 1), ("FEWEST_CELLS", 60_000)):
        monkeypatch.setattr(f"gapfield.api.pieces.budget.{name}", value)
