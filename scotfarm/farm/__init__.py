"""One record through its scenarios: its fit, its calibration and its plans over the horizon."""
