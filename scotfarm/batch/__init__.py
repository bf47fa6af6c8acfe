"""Jobs from start to finish: sharing farms among workers, resuming, and the result tables."""
