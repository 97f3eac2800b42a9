"""Checks that find suspect values."""
