"""What is measured, and so what a fill, an error and an average of it may be."""

from gapfield.quantities.inference import NAMES, quantity_of
from gapfield.quantities.plain import Quantity

__all__ = ["NAMES", "Quantity", "quantity_of"]
