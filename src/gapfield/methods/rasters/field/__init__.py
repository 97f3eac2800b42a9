"""A Gaussian random field of many scales: its covariance, its fit and its conditional mean."""
