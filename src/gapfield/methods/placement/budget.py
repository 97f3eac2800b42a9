"""The one demand that every placement method makes of its input."""

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError


def check_budget(modes: Floats, n: int) -> None:
    sites, count = modes.shape
    if not 1 <= n <= sites:
        raise InputError(f"cannot place {n} sensors among {sites} sites; ask for 1 to {sites}")
    if not count:
        raise InputError("there are no modes to place sensors by; give a history that is not all 0")
