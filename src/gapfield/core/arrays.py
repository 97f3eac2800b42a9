"""Names for the kinds of array. In floating-point arrays NaN is a gap."""

from typing import Any

from numpy.typing import NDArray

Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
