"""A file, in whatever format, to grids of text. What the cells mean is left to `cases`."""
