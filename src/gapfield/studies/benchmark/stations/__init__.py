"""Every station method, and scikit-learn's imputers, on the same hidden cells."""
