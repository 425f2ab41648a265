"""The stages of a run. Each takes a region and the results of earlier stages, and returns its own.

They touch no files, so the workflow and the Python interface run the same code. Every reader of a
result imports its stage's module, so lmfit, emcee, SALib and sympy are imported only where used.
"""
