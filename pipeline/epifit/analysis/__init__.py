"""What follows from a model and its draws: thresholds, sensitivity and scenarios."""
