"""Turns an analysis's numbers into the lines of a journal table, one module per kind of result."""

from dataclasses import replace

from sapval.report.lines.counts import event_lines, proportion_lines
from sapval.report.lines.effects import effect_lines
from sapval.report.lines.line import Line, Source
from sapval.report.lines.others import design_lines, flow_lines, normality_lines, survival_lines
from sapval.report.lines.summaries import summary_lines


def lines_of(source: Source) -> list[Line]:
    """The lines of one variable in one subgroup; none if no journal layout suits the method."""
    about = source.about
    return [replace(line, about=about) for line in _lines(source)]


def _lines(source: Source) -> list[Line]:
    measures = {entry.place.measure for entry in source.entries}
    if any(entry.is_main for entry in source.entries):
        return effect_lines(source)
    for measure, build in (
        ("events", event_lines),
        ("proportion", proportion_lines),
        ("median_survival", survival_lines),
        ("shapiro_wilk", normality_lines),
        ("design", design_lines),
        ("stage", flow_lines),
    ):
        if measure in measures:
            return list(build(source))
    return list(summary_lines(source)) if source.method.method == "summary" else []
