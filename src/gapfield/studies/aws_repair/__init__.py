"""Shen et al. (2021): iterative EOF repair of station temperatures."""
