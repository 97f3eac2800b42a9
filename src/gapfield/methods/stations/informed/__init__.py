"""What covariates and the calendar add to the autoregression."""
