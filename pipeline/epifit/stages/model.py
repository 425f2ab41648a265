"""The model's closed forms, and what is doubtful about it."""

from epifit.model.formulas import closed_forms
from epifit.model.reproduction import Reproduction
from epifit.stages.records import Done, Record
from epifit.study.region import Region
from epifit.study.validation import model_warnings

# Regions differ in their numbers and seldom in their equations, so a batch derives these once.
_derived: dict[str, Record] = {}


def run(region: Region, done: Done) -> Record:
    model = region.model
    zeros = [name for name, value in model.values().items() if value == 0]
    equations = repr((model.flows, model.infected, model.initial, list(model.controls), zeros))
    if equations not in _derived:
        _derived[equations] = closed_forms(Reproduction(model))
    return {"formulas": _derived[equations], "notices": model_warnings(region)}
