"""Zhou et al. (2022): where to put PM2.5 monitors, by gappy POD."""
