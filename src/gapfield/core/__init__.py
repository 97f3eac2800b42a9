"""Arrays in, arrays out: what every method and study shares."""
