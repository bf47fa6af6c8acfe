"""The report on a run: what it says, and what it must not give away."""
