"""Seeded synthetic stand-ins, laid out like the real data sets."""
