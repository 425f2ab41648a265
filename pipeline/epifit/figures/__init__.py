"""Figures, drawn from the results of the stages. They compute nothing new."""
