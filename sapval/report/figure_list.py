"""Which figures a report has, and the entries that each shows."""

from collections.abc import Iterator
from dataclasses import dataclass

from sapval.plan.displays import FigureLayout
from sapval.report.entries import Entry
from sapval.report.figures import Drawn, draw_figure
from sapval.report.numbers import Numbers

DRAWN_UNASKED = {"flow": "consort", "kaplan_meier": "kaplan_meier"}


@dataclass(frozen=True)
class ListedFigure:
    numbers: Numbers
    label: str
    name: str
    layout: FigureLayout

    def entries(self) -> list[Entry]:
        numbers, layout = self.numbers, self.layout
        return [
            entry
            for analysis in layout.analysis
            for population in layout.population or [numbers.method(analysis).population]
            for variable in layout.variables or numbers.variables([analysis])
            for entry in numbers.of(analysis, population, variable)
            if layout.type != "non_inferiority" or not entry.place.subgroup
        ]

    def draw(self, certified: bool) -> Drawn:
        marks = ["Simulated data"] * self.numbers.settings.trial.simulated
        marks += ["Not certified"] * (not certified)
        name = f"{self.label}-{self.name}"
        return draw_figure(self.numbers, self.layout, self.entries(), name, ". ".join(marks))


def list_figures(numbers: Numbers) -> Iterator[ListedFigure]:
    for position, (name, layout) in enumerate(_layouts(numbers), 1):
        yield ListedFigure(numbers, f"Figure {position}", name, layout)


def _layouts(numbers: Numbers) -> Iterator[tuple[str, FigureLayout]]:
    own = numbers.settings.figures
    yield from own.items()
    placed = {name for figure in own.values() for name in figure.analysis}
    for name, (method, *_) in numbers.methods.items():
        if name not in placed and (kind := DRAWN_UNASKED.get(method.method)):
            keys = {"type": kind, "analysis": name, "title": method.title}
            yield name, FigureLayout.model_validate(keys)
