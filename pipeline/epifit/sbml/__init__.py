"""Model files to and from SBML, through the optional python-libsbml."""
