"""Our value for each number that the paper prints."""

from collections.abc import Iterable

from gapfield.harness.numbers import Number
from gapfield.harness.results import Results


def replicated(results: Results) -> Iterable[Number]:
    return []
