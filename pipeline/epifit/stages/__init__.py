"""The stages of a run. Each takes a region and the records of earlier stages, and returns its own.

They touch no files, so the workflow and the Python interface run the same code.
"""
