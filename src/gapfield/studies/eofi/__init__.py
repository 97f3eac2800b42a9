"""EOF interpolation of hourly PM2.5 in Tianjin (Zhou et al. 2020; retracted in January 2024)."""
