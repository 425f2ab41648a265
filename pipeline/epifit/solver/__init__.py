"""Models to compiled, batched trajectories."""
