"""The parts of the methods `var` and `auto`."""
