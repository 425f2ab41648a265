"""A study's folder to its regions."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from epifit.cases.regions import WHOLE, match_region, slugs
from epifit.cases.series import Series
from epifit.cases.vocabulary import words
from epifit.document import Document
from epifit.errors import InputError, listed, suggest
from epifit.language import Notice, notice
from epifit.model.expressions import Expr, Name, Num
from epifit.model.loading import Template, find_model, with_controls
from epifit.model.schema import ColumnEntry
from epifit.model.system import Model
from epifit.model.timing import Timing
from epifit.study import changes, dates, doubts, observations, planning, surveys, validation
from epifit.study.atlas import Atlas, read_atlas
from epifit.study.chance import completed
from epifit.study.clock import Clock
from epifit.study.distributions import Distribution
from epifit.study.modelling import Modelled, Modeller
from epifit.study.pooling import require_one_pool
from epifit.study.region import Measure, Observed, Region, RegionError, Source
from epifit.study.schema import RegionEntry, StudyFile
from epifit.study.tables import as_region_error, is_cumulative, read_tables

STUDY_FILE = "study.yaml"

# The table's own warnings that bear on the numbers, and so belong in every summary.
_ABOUT_EVERY_REGION = (
    "period_code",
    "long_silence",
    "undated_rows",
    "no_region",
    "hidden_rows",
    "counts_in_line_list",
    "other_year",
    "ages_left_out",
    "region_unmatched",
)
DEFAULT_HORIZON = {"day": 365.0, "week": 104.0, "month": 120.0, "year": 20.0}


class Study:
    """A study file with its model and table. `path` is the file or its folder."""

    def __init__(self, path: str | Path) -> None:
        path = Path(path)
        self.path = path / STUDY_FILE if path.is_dir() else path
        whole = Path(os.path.normpath(self.path.absolute()))
        self.name = whole.parent.name if whole.name == STUDY_FILE else whole.stem
        self._hashes: dict[Path, str] = {}
        self.document = Document(self.path)
        self.settings = self.document.validate(StudyFile)
        with self.document.at("model"):
            self.model_path = find_model(self.settings.model, self.path.parent)
        written = Document(self.model_path)
        self.model = Template(written).plain()
        self._template = Template(written, (self.document, self.settings))
        self.grouping = self._template.grouping
        self.tables = read_tables(self.document, self.settings, self.grouping)
        self.settings = self.settings.model_copy(update={"observe": self.tables.observe})
        self.region_names = list(
            {**self.tables.counts, **self.tables.failed} or self.settings.regions or [WHOLE]
        )
        self._overrides = {}
        for key in self.settings.regions:
            name = match_region(key, self.region_names)
            if name is None:
                problem = f"the table has no region '{key}'"
                raise self.document.error(
                    ("regions", key), problem, suggest(key, self.region_names)
                )
            self._overrides[name] = key

    @cached_property
    def slugs(self) -> dict[str, str]:
        return slugs(self.region_names)

    @cached_property
    def atlas(self) -> Atlas | None:
        """A study of one region has no use for its map."""
        if not (self.settings.map and self.tables.map_file and len(self.region_names) > 1):
            return None
        with self.document.at("map"):
            return read_atlas(self.tables.map_file, self.settings.map, self.region_names)

    @cached_property
    def _source(self) -> Source:
        alone = len(self.region_names) == 1
        remarks = [note for note in self.tables.notes if note.code not in _ABOUT_EVERY_REGION]
        return Source(alone, self.input_hashes(alone), tuple(remarks if alone else ()))

    def input_hashes(self, tables: bool) -> dict[str, str]:
        """SHA-256 of the study file and the model file, and of the tables if asked."""
        files = [self.path, self.model_path, *(self.grouping.files if self.grouping else ())]
        files += self.tables.files if tables else ()
        for path in files:
            if path not in self._hashes:
                with path.open("rb") as stream:
                    self._hashes[path] = hashlib.file_digest(stream, "sha256").hexdigest()
        uses = Counter(path.name for path in set(files))
        return {(p.name if uses[p.name] == 1 else p.as_posix()): self._hashes[p] for p in files}

    def overrides_as_written(self, name: str) -> dict[str, Any]:
        return dict((self.document.data.get("regions") or {}).get(self._overrides.get(name)) or {})

    def attempt(self, name: str) -> Region | RegionError:
        """The region, or why its data cannot be fitted."""
        try:
            region = self.region(name)
            validation.require_data(region)
        except RegionError as error:
            return RegionError(error.problem, error.remedy)
        return region

    def ready(self, name: str | None = None) -> Region:
        """One region, validated for fitting."""
        with self.document.at("data"):
            region = self.region(name)
            validation.require_data(region)
        validation.validate(region, self.document)
        return region

    def checked(self) -> Iterator[tuple[str, Region | RegionError]]:
        """Each region, or why it cannot be fitted. A fault of the study as a whole is raised."""
        failures, regions, validated, _ = [], [], False, self.atlas
        for name in self.region_names:
            region = self.attempt(name)
            if isinstance(region, RegionError):
                failures.append(region)
            else:
                regions.append(region)
                if not validated or name in self._overrides:
                    validation.validate(region, self.document)
                    validated = validated or name not in self._overrides
            yield name, region
        if not regions:
            raise failures[0].at(self.document.place(("data",)))
        require_one_pool(regions, self.document)

    def region(self, name: str | None = None) -> Region:
        """One region; a study with a single region needs no name."""
        name = self._region_name(name)
        file, document = self.settings, self.document
        if name in self.tables.failed:
            raise as_region_error(self.tables.failed[name])
        notes = [note for note in self.tables.notes if note.code in _ABOUT_EVERY_REGION]
        series = self._series(name, notes)
        made, clock = self._modelled(name, series, notes)
        priors, chance, start = made.priors, made.chance, made.model.start
        model, measures = self._with_measures(made.model, priors, series)
        observed = self._placed(measures, series, clock, start, self.tables.counts.get(name, {}))
        for measure in (one for one in measures if series and not one.is_survey):
            one = series[measure.name]
            notes += doubts.about_series(file, model, measure, one, self.tables, clock)
            notes += doubts.about_size(model, priors, measure, one)

        last = max((one.end.max(initial=start) for one in observed), default=start)
        later = [float(last)] * bool(chance)  # where runs go on from the filtered state
        for key, entry in file.scenarios.items():
            with document.at("scenarios", key):
                later += [clock.read(entry.start)] if entry.start else []
        with document.at("optimal", "start"):
            later += [clock.read(file.optimal.start)] if file.optimal and file.optimal.start else []
        span = float(last - start) or DEFAULT_HORIZON[model.time_unit]
        end = start + file.horizon if file.horizon else max([start, *later]) + span
        ahead = [
            observations.extended(one, clock, file.forecast).end
            for one in observed
            if file.forecast
        ]
        furthest = float(max([end, last, *(times.max(initial=start) for times in ahead)]))
        timing = Timing(dates.reader(clock), partial(self._coverages, name, clock))
        model = self._template.controlled(model, furthest, timing)
        model = with_controls(model, document, file.controls)
        notes += doubts.about_start(model, observed)
        notes += [] if chance and chance.drifts else doubts.about_trend(model, observed)
        scenarios = {
            key: changes.read_scenario(model, document, key, entry, clock, end, timing)
            for key, entry in file.scenarios.items()
        }
        with document.at("backtest", "from"):
            clock.read(file.backtest.first if file.backtest else "0")
        ranges = validation.read_ranges(model, document, file)
        region = Region(
            self.name,
            name,
            file,
            model,
            priors,
            measures,
            observed,
            clock,
            end,
            scenarios,
            ranges,
            frozenset(self.model.parameters),
            tuple(notes),
            self._source,
            changes.read_derived(model, document, file.derived),
            chance and completed(chance, file, model, observed, end - start, document),
            made.pooled,
        )
        written = {**self._template.file.pulses, **file.pulses}
        return planning.planned(region, document, written, timing)

    def _coverages(self, name: str, clock: Clock, entry: ColumnEntry) -> dict[float, float]:
        """By time: a plain number itself, or one end of a period."""
        known = self.tables.column(entry, name).known()
        if not known.periods:
            raise RegionError(
                f"the column '{entry.column}' has no values", "Add each round's coverage."
            )
        if (known.periods[0].kind == "number") != (clock.kind == "number"):
            problem = f"the times of '{entry.column}' are not of the study's kind"
            raise InputError(problem, "Give both tables dates, or both plain numbers.")
        late = entry.when == "end" or clock.kind == "number"
        times = (clock.time(period.end if late else period.begin) for period in known.periods)
        return dict(zip(times, (known.values * entry.scale).tolist(), strict=True))

    def _region_name(self, name: str | None) -> str:
        if name is None and len(self.region_names) > 1:
            problem = f"the study has several regions: {listed(self.region_names)}"
            raise InputError(problem, "Name one.", str(self.path))
        if name is None or name in self.slugs:
            return name or self.region_names[0]
        found = match_region(name, self.region_names)
        if found is None:
            raise InputError(
                f"there is no region '{name}'", suggest(name, self.region_names), str(self.path)
            )
        return found

    def _series(self, name: str, notes: list[Notice]) -> dict[str, Series]:
        file, blank = self.settings, Series([], np.zeros(0))
        if file.data is None:
            return {}
        return {
            key: observations.as_counted(
                key, self.tables.counts[name].get(key, blank), file, self.tables.time_name, notes
            )
            for key in file.observe
        }

    def _modelled(
        self, name: str, series: dict[str, Series], notes: list[Notice]
    ) -> tuple[Modelled, Clock]:
        file, document = self.settings, self.document
        unit = file.time_unit or self.model.time_unit
        with document.at("start"):
            clock, start = observations.set_clock(file, unit, series, self.tables)
            entry = dates.fitted_start(file)
            prior = dates.read_date(entry, clock, clock.lag) if entry else None
            assert not isinstance(prior, Expr)
        start = prior.low if prior else start
        model = replace(self._template.model, time_unit=unit, start=start, reference_time=start)
        with document.at("r0_at" if file.r0_at else "r0_phase"):
            if file.r0_at and file.r0_phase:
                raise InputError("`r0_at` and `r0_phase` both set the time of R0", "Keep one.")
            if text := file.r0_at or file.r0_phase:
                timed = replace(model, from_start=bool(prior) and clock.kind != "number")
                when = dates.fixed_time(timed, clock, text)
                model = replace(model, reference_time=when, at_one_moment=bool(file.r0_at))
        key, column = self._overrides.get(name, ""), partial(self.tables.column, region=name)
        sizes = self._population(name, series, file.regions.get(key, RegionEntry()), notes)
        found = Modeller(self._template, document, file, key).build(
            model, clock, prior, sizes, column
        )
        for parameter, (_, own) in found.entries.items():
            if own.file:
                notes += doubts.about_schedule(parameter, column(own), series.values())
        notes += found.notices
        return found, clock

    def _population(
        self, name: str, series: dict[str, Series], own: RegionEntry, notes: list[Notice]
    ) -> dict[str, float]:
        if not (entry := self.settings.data and self.settings.data.population):
            return {}
        parameter = entry.parameter or self.model.population
        if parameter is None:
            problem = "the model does not say which parameter is its population"
            raise self.document.error(("data", "population"), problem, "Name it with `parameter`.")
        if parameter in own.parameters:
            return {}
        first = min(period.begin for one in series.values() for period in one.periods[:1])
        size, table = self.tables.population(name, first), self.tables.populations
        details = {"value": f"{size:.15g}", "column": table and table.names[0]}
        notes.append(notice("read.population", parameter=parameter, **details))
        notes += self.tables.population_doubts(name)
        return {parameter: size}

    def _with_measures(
        self, model: Model, priors: dict[str, Distribution], series: dict[str, Series]
    ) -> tuple[Model, tuple[Measure, ...]]:
        """The study's measures; a spread that is left out becomes a fitted parameter."""
        measures: list[Measure] = []
        stems: dict[str, str] = {}
        for number, (key, entry) in enumerate(self.settings.observe.items(), 1):
            spread = "sd" if entry.noise in ("normal", "lognormal") else "dispersion"
            # The groups of one column share their spread.
            stem = key.removesuffix(f"_{entry.group}") if entry.by else key
            if len(self.document.data["observe"]) > 1:
                spread += f"_{words(stem).replace(' ', '_')}"
                spread += f"_{number}" * (stems.get(spread, stem) != stem)
            stems[spread] = stem
            with self.document.at("observe", stem):
                measure = observations.read_measure(key, entry, model, spread)
            if measure.spread == Name(spread) and spread not in model.parameters:
                prior = observations.default_spread(entry.noise, series.get(key))
                model = model.with_values({spread: Num(prior.typical)})
                priors |= {spread: prior} if series else {}
            measures.append(measure)
        return model, tuple(measures)

    def _placed(
        self,
        measures: tuple[Measure, ...],
        series: dict[str, Series],
        clock: Clock,
        start: float,
        columns: Mapping[str, Series],
    ) -> tuple[Observed, ...]:
        data, placed = self.settings.data, []
        for measure in measures if data else ():
            assert data
            running = is_cumulative(data, entry := self.settings.observe[measure.name])
            if running and not measure.incidence:
                problem = "`cumulative` turns running totals into new cases, which are incidence"
                remedy = "Observe `incidence`, or remove `cumulative` to fit the totals themselves."
                raise self.document.error(("observe", measure.name), problem, remedy)
            one = observations.place(measure, series[measure.name], clock, start, running)
            tested = columns.get(surveys.tested_key(measure.name))
            placed.append(surveys.with_tested(one, entry, tested) if measure.is_survey else one)
        return tuple(placed)
