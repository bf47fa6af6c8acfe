"""The report on a run, with a module for each of its sections."""
