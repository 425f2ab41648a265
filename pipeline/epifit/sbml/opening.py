"""An SBML file, checked before libSBML sees it."""

from pathlib import Path
from types import ModuleType
from typing import Any
from xml.parsers import expat

from epifit.errors import InputError
from epifit.textfile import decode, read_bytes

MAX_MB = 10
MAX_DEPTH = 200  # libSBML reads by recursion, and would crash on much more
NAMESPACE = "urn:epifit:model"  # of the annotation that holds what SBML has no place for


def library() -> ModuleType:
    try:
        import libsbml
    except ImportError:
        remedy = "Install it with `pip install python-libsbml`."
        raise InputError("SBML needs the package python-libsbml", remedy) from None
    module: ModuleType = libsbml
    return module


def read_document(path: Path) -> Any:
    libsbml = library()
    text = decode(read_bytes(path, MAX_MB), path)[0].lstrip()
    text = text.partition("?>")[2] if text.startswith("<?xml") else text  # it may name an encoding
    _require_plain_xml(text, path)
    document = libsbml.readSBMLFromString(f'<?xml version="1.0" encoding="UTF-8"?>{text}')
    for error in map(document.getError, range(document.getNumErrors())):
        if error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR:
            problem = f"this is not valid SBML: {' '.join(error.getMessage().split())[:300]}"
            remedy = "Export it again from the program that made it."
            raise InputError(problem.rstrip("."), remedy, f"{path}, line {error.getLine()}")
    if document.getModel() is None:
        raise InputError("the file holds no model", "Check that it is the right one.", str(path))
    return document


def _require_plain_xml(text: str, path: Path) -> None:
    parser, depth = expat.ParserCreate(), 0

    def refuse(problem: str, remedy: str) -> None:
        raise InputError(problem, remedy, f"{path}, line {parser.CurrentLineNumber}")

    def opened(name: str, _: object) -> None:
        nonlocal depth
        if depth == 0 and name.rpartition(":")[2] != "sbml":
            refuse(
                f"this is not SBML: it begins with <{name[:40]}>", "Download the model's XML file."
            )
        if (depth := depth + 1) > MAX_DEPTH:
            refuse(
                f"the file is nested deeper than the limit of {MAX_DEPTH}", "Simplify its formulas."
            )

    def closed(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.StartDoctypeDeclHandler = lambda *_: refuse(
        "the file has a DOCTYPE, through which entities can read other files",
        "SBML needs none: remove it, if you trust the rest.",
    )
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        problem = f"this is not well-formed XML ({expat.ErrorString(error.code)})"
        remedy = "Download it again; unpack it first if it is an archive."
        raise InputError(problem, remedy, f"{path}, line {error.lineno}") from None
