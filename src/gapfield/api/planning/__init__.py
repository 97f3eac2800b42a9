"""What `place` and `Plan` are made of."""
