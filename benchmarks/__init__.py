"""Benchmarks: `make bench` runs each module here."""
