"""The reports on each kind of result. They read results, and solve nothing."""
