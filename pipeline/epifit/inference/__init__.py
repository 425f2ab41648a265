"""From a region's counts to its posterior, and how far to trust it."""
