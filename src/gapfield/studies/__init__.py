"""One package for each paper: its experiments, claims, figures and published numbers."""
