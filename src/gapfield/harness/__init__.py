"""What runs a study: its catalogue, jobs, figures, verdicts and reports."""
