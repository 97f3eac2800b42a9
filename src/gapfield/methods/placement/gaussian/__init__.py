"""The parts of `auto`: a Gaussian model of the field, and the search for sites under it."""
