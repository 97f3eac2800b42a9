"""Sensor networks: `auto` against QR pivoting and python-sensors."""
