"""The report on a ranking of cropping plans."""
