"""A user's table, as it was saved, to tidy counts."""
