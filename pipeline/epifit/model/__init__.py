"""Compartmental models: their files, equations, R0 and equilibria."""
