"""Methods for (time, station) records."""
