"""What needs all the farms at once: budgets, feedback to prices and the land market."""
