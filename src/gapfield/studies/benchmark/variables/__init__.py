"""Rain, wind, humidity, fluxes and flow, each against the usual rival of its field."""
