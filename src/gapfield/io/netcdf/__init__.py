"""NetCDF files of rasters or station series."""
