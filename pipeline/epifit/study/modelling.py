"""A region's model: the model file with the study's parameters, groups and initial state."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

from epifit.cases.series import Series
from epifit.document import Document
from epifit.errors import InputError
from epifit.language import Notice
from epifit.model.loading import Template, check_values, with_initial, with_period
from epifit.model.schema import Amount
from epifit.model.system import START, Model
from epifit.study import changes, dates, doubts
from epifit.study.chance import expanded
from epifit.study.changes import Entries
from epifit.study.clock import Clock
from epifit.study.distributions import Distribution
from epifit.study.pooling import read_pooling
from epifit.study.region import Chance, Pooling
from epifit.study.schema import ParameterEntry, RegionEntry, StudyFile


@dataclass(frozen=True, eq=False)
class Modelled:
    model: Model
    priors: dict[str, Distribution]
    chance: Chance | None
    pooled: dict[str, Pooling] | None
    entries: Entries
    notices: list[Notice]


class Modeller:
    """`key` is the region's under `regions`, if it has one."""

    def __init__(self, template: Template, document: Document, file: StudyFile, key: str) -> None:
        self._template, self._document, self._file, self._key = template, document, file, key
        self._own = file.regions.get(key, RegionEntry())
        self._groups = template.grouping.labels if template.grouping else {}

    def build(
        self,
        model: Model,
        clock: Clock,
        start: Distribution | None,
        sizes: Mapping[str, float],
        column: Callable[[ParameterEntry], Series],
    ) -> Modelled:
        """`sizes` is the population that the table gives, by its parameter."""
        file, document, key = self._file, self._document, self._key
        entries: Entries = {
            n: (("parameters", n), e) for n, e in file.parameters.items() if n not in sizes
        }
        entries |= {
            n: (("regions", key, "parameters", n), e) for n, e in self._own.parameters.items()
        }
        # A value for all takes the place of those that the model file has for each group.
        stale = {f"{n}_{group}" for n in entries for group in self._groups}
        kept = {n: p for n, p in model.parameters.items() if n not in stale}
        model = replace(model, parameters=kept).with_values(sizes)
        entries = changes.by_group(entries, model, self._groups, document)
        entries, chance = expanded(entries, file, model, document)
        with document.at("start"):
            model = self._with_dates(model, entries, clock, start)
        model, priors = changes.with_parameters(model, document, entries, clock, column)
        priors |= {START: start} if start else {}
        with document.at(*(("regions", key) if self._own.parameters else ()), "parameters"):
            check_values(model)
            self._require_shares(model, {*priors, *sizes})
        notices = doubts.about_priors(model, priors)
        typed = {name: text for name, (_, e) in entries.items() if (text := e.value or e.prior)}
        shared, local = ({} if isinstance(i, str) else i for i in (file.initial, self._own.initial))
        amounts = {name: one.value for name, one in (shared | local).items() if one.value}
        notices += doubts.about_values(file, model, typed, amounts)
        pooled = read_pooling(entries, file, model, priors, document)

        named = {*file.controls, *file.sensitivity}
        named |= {name for one in file.scenarios.values() for name in one.parameters}
        split = {name for name, entry in file.controls.items() if entry.by_group}
        split |= {
            n for one in file.scenarios.values() for n, e in one.parameters.items() if e.by_group
        }
        doubted = [name for name, one in model.parameters.items() if one.plausible]
        model = with_period(model, document, file.period)
        model = self._template.expanded(model, [*priors, *named, *doubted], split)
        notices += [n for n in (model.strata.notices if model.strata else ()) if n.code == "read"]
        return Modelled(
            self._with_initial(model, shared, local), priors, chance, pooled, entries, notices
        )

    def _with_dates(
        self, model: Model, entries: Entries, clock: Clock, start: Distribution | None
    ) -> Model:
        if start:
            if START in entries:
                problem = "a fitted start is the parameter `start`, and the study has another"
                raise InputError(problem, "Rename that one.")
            model = dates.with_fitted_start(model, start, clock.kind != "number")
        file, written = self._file, self._template.file
        pulses = [*written.pulses.values(), *file.pulses.values()]
        pulses += [pulse for one in file.scenarios.values() for pulse in one.pulses.values()]
        stepped: list[Collection[str]] = [
            *(e.steps for e in written.parameters.values()),
            *(e.steps for _, e in entries.values()),
        ]
        times = {text for steps in stepped for text in [*steps][1:]}
        times |= {text for pulse in pulses for text in pulse.at}
        given = {name: entry for name, (_, entry) in entries.items()}
        names = dates.date_names(
            given, times & {*model.parameters, *given}, clock, model.from_start
        )
        return dates.framed(replace(model, dates=names | ({START} if start else set())))

    def _require_shares(self, model: Model, varying: Collection[str]) -> None:
        """A population that is fitted, or read from the table, is that of all groups together."""
        grouping, name = self._template.grouping, model.population
        if grouping and len(self._groups) > 1 and not grouping.sizes and name in varying:
            problem = f"'{name}' is the whole population, and nothing says how the groups share it"
            raise InputError(problem, "Add `sizes`.")

    def _with_initial(
        self, model: Model, shared: dict[str, Amount], local: dict[str, Amount]
    ) -> Model:
        document, keys = self._document, ("regions", self._key, "initial")
        if shared:
            model = with_initial(model, document, ("initial",), shared)
        if local:
            model = with_initial(
                model, document, keys, shared | local, None if shared else model.initial
            )
        if isinstance(word := self._own.initial or self._file.initial, str):
            if word.lower() not in ("endemic", "endemik"):
                remedy = "Write `endemic`, or the compartments, as in {S: N - 1, I: 1}."
                place = keys if self._own.initial else ("initial",)
                raise document.error(place, f"'{word}' is not an initial state", remedy)
            model = replace(model, endemic=True)
        return model
