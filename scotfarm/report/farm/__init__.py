"""The explanation of one farm's results in a run."""
