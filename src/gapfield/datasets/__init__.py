"""The register of public data, and a seeded synthetic twin of each data set."""
