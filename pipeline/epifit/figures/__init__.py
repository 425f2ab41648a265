"""Figures, drawn from the records of the stages. They compute nothing new."""
