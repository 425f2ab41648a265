"""Starting a study: examples, scaffolds from a table, synthetic data, and a first check."""
