"""What every figure of a region needs: its results, and its labels in the study's language."""

import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from epifit.figures.scripts import Fonts, fonts_for, foreign
from epifit.figures.style import StyledFigure, literal, number_ticks
from epifit.language import Language
from epifit.language.phrases import capitalised, label_or, unit_text, with_unit
from epifit.model.system import Model
from epifit.model.typesetting import Latex, split_name
from epifit.spreadsheet import Table
from epifit.stages.results import Results
from epifit.study.region import Region

Drawing = tuple[StyledFigure, Table]  # a figure, and the numbers in it

R0 = "$R_0$"
_TYPESET = Latex(inline=True)


def symbol(name: str) -> str:
    text = "R_0^2" if name == "R0_squared" else _TYPESET.name(name)
    return name if "?" in text or foreign(name) else f"${text}$"


def wrapped(text: str, width: int) -> str:
    return literal(textwrap.fill(text, width, max_lines=3, placeholder="…"))


def quantity(model: Model, name: str, say: Language, room: int = 40) -> str:
    """The symbol and its unit, on two lines if the unit is longer than `room`."""
    unit = _unit(model, name, say)
    # On a line with mathematics, Matplotlib does not fall back on other fonts.
    if len(unit) <= room and not foreign(unit):
        return with_unit(symbol(name), unit)
    return f"{symbol(name)}\n({wrapped(unit, room + 4)})"


def _unit(model: Model, name: str, say: Language) -> str:
    stated = model.parameters[name].unit if name in model.parameters else ""
    return literal(unit_text(say, stated, model.time_unit))


@dataclass(frozen=True, eq=False)
class Context:
    region: Region
    results: Results

    @cached_property
    def say(self) -> Language:
        return Language(self.region.settings.language)

    @cached_property
    def fonts(self) -> Fonts:
        """For all of the study's own words that a figure may show."""
        region, model = self.region, self.region.model
        labels = [*model.compartments.values(), *(one.label for one in model.controls.values())]
        labels += [one.label for one in region.measures]
        labels += [one.description for one in model.parameters.values()]
        labels += [region.rounds.label] if region.rounds else []
        labels += [one.label for one in region.scenarios.values()]
        names = [
            *model.groups.values(),
            *model.compartments,
            *model.parameters,
            *(flow.name for flow in model.flows),
        ]
        names += [one.name for one in region.measures if not one.label]
        units = [parameter.unit for parameter in model.parameters.values()]
        units += [region.costs.currency] if region.costs else []
        return fonts_for("".join([*map(self.say.pick, labels), *names, *units]))

    def quantity(self, name: str, room: int = 40) -> str:
        return quantity(self.region.model, name, self.say, room)

    def control(self, name: str, width: int = 44) -> str:
        label = self.say.pick(self.region.model.controls[name].label)
        room = len(label) + len(
            _unit(self.region.model, name, self.say)
        ) + 6 <= width and not foreign(label)
        return (
            f"{wrapped(label, width)},{' ' if room else chr(10)}{self.quantity(name)}"
            if label
            else self.quantity(name)
        )

    def described(self, name: str, width: int = 30) -> str:
        """A parameter in words, and its symbol."""
        model = self.region.model
        parameter, control = model.parameters.get(name), model.controls.get(name)
        words = self.say.pick(parameter.description if parameter else {})
        words = words or self.say.pick(control.label if control else {})
        if not words:
            return symbol(name)
        lines = literal(textwrap.fill(capitalised(words), width, max_lines=2, placeholder="…"))
        if foreign(words) or (len(name) > 2 and split_name(name)[0] == name):
            return lines  # such a name is only the same words again
        return f"{lines}, {symbol(name)}"

    def series(self, name: str) -> str:
        measure = next(measure for measure in self.region.measures if measure.name == name)
        label = label_or(self.say, measure.label, name)
        observed = next(one for one in self.region.observed if one.measure is measure)
        lengths = observed.end - observed.begin
        if measure.incidence:
            kind = observed.periods[0].kind
            regular = np.ptp(lengths) < 0.15 * lengths.max()
            unit = (
                self.region.model.time_unit
                if kind == "number" and np.allclose(lengths, 1)
                else kind
            )
            named = regular and unit not in ("number", "span")
            label += " per " + self.say(f"unit.{unit if named else 'period'}")
        return wrapped(with_unit(label, self.say("figure.positive") * measure.is_survey), 28)

    def scenario(self, name: str) -> str:
        text = self.region.scenario_label(name, self.say)
        # A legend leaves out labels that begin with an underscore.
        return "\u200b" * text.startswith("_") + wrapped(text, 38)

    def people(self) -> str:
        """The unit of a compartment."""
        return self.say("unit.share" if 0 < self.region.model.head_count() < 1.5 else "unit.count")

    def numbers(self, axes: Axes, most: int = 5) -> None:
        number_ticks(axes.xaxis, self.say, most)
        number_ticks(axes.yaxis, self.say, most)

    def time_axis(self, axes: Axes, most: int = 6) -> None:
        clock, say = self.region.clock, self.say
        number_ticks(axes.yaxis, say)
        axes.margins(x=0.02)
        if clock.axis == "date":
            self._dates(axes.xaxis, most)
        else:
            number_ticks(axes.xaxis, say, most, whole=True)
        label = {
            "plain": say("figure.time", unit=say(f"units.{clock.unit}")),
            "year": capitalised(say("unit.year")),
        }
        axes.set_xlabel(label.get(clock.axis, say("figure.date")))

    def placed(self, name: str, values: Any) -> Any:
        """A quantity's values on an axis: for a date, those of the calendar."""
        region = self.region
        dated = region.is_date(name)
        years = dated and region.clock.axis == "year"
        return (
            region.clock.positions(np.asarray(region.moment(name, values))) + years
            if dated
            else values
        )

    def ticks(self, axis: Any, name: str, most: int) -> None:
        if self.region.is_date(name) and self.region.clock.axis == "date":
            self._dates(axis, most)
        else:
            number_ticks(axis, self.say, most, whole=self.region.is_date(name))

    def _dates(self, axis: Any, most: int) -> None:
        span = float(np.ptp(axis.get_view_interval()))
        months = self.say("figure.months").split()

        def text(days: float, _: Any) -> str:
            when = dates.num2date(days)  # type: ignore[no-untyped-call]
            day = "" if span > 100 and when.day == 1 else f"{when.day} "
            return (
                f"{when.year}"
                if span > 365 * most / 2
                else f"{day}{months[when.month - 1]}\n{when.year}"
            )

        if span > 365 * most / 2:
            locator: Any = dates.YearLocator(
                next(n for n in (1, 2, 5, 10, 20, 50, 1000) if span / 365 / n <= most)
            )  # type: ignore[no-untyped-call]
        elif span > 100:
            every = next(n for n in (1, 2, 3, 4, 6) if span / 30.5 / n <= most)
            locator = dates.MonthLocator(range(1, 13, every))  # type: ignore[no-untyped-call]
        else:
            locator = dates.DayLocator(interval=int(np.ceil(span / most)))  # type: ignore[no-untyped-call]
        axis.set_major_locator(locator)
        axis.set_major_formatter(FuncFormatter(text))

    def dated(self, table: Table) -> Table:
        """A figure's table, with axis positions as years or dates that people can read."""
        axis = self.region.clock.axis
        if axis == "date":
            seconds = np.round(np.array(table["position"]) * 86_400).astype("datetime64[s]")
            return {"date": np.datetime_as_string(seconds, "m").tolist()} | _without_position(table)
        return {"year" if axis == "year" else "time": table["position"]} | _without_position(table)


def _without_position(table: Table) -> Table:
    return {name: column for name, column in table.items() if name != "position"}
