"""Helpers that test modules and benchmarks share."""
