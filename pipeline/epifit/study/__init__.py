"""A study file and its table, to validated regions that are ready to fit."""
