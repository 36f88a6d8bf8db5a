"""An analysis's method, in the plan's labels."""

from collections.abc import Callable, Collection, Iterator

import numpy as np
from pydantic import BaseModel

from sapval.analyses.effects.scenarios import EXTREMES
from sapval.analyses.method import Method
from sapval.analyses.study import Task
from sapval.analyses.unmodelled.grouped import Grouped
from sapval.plan.conventions import describe_convention
from sapval.plan.schema import SUBJECTS
from sapval.report.numbers import Numbers
from sapval.report.wording import Labels

LISTS_OF_COLUMNS = ("adjust", "strata", "random", "terms", "predictors", "candidates")
SINGLE_COLUMNS = ("event", "visit", "cluster", "groups", "exposure", "sample")
ADJUSTED = [("adjusted_mean", "estimate"), ("mean_ratio", "estimate")]
# How a sentence starts, and the measures and stats that it is about.
ABOUT = {
    "Adjusted means are at": ADJUSTED,
    "Not taken from Stata: adjusted means": ADJUSTED,
    "A mean has 95% limits": [("summary", "conf_low")],
    "Each arm's risk has": [("risk", "conf_low")],
    "A participant counts once": [("events", "proportion")],
    "Each counts under": [("events", "participants")],
    "Differences in survival": [("survival_difference", "estimate")],
    "The median is where": [("median_survival", "estimate")],
    "Percentages are of": [("count", "proportion")],
    "The percentage missing": [("sample", "proportion_missing")],
    "Quartiles are": [("summary", "q1"), ("quartiles", "q1"), ("outliers", "n_low")],
}


def relevant(sentences: list[str], printed: Collection[tuple[str, ...]]) -> list[str]:
    idle = tuple(start for start, stats in ABOUT.items() if not any(s in printed for s in stats))
    return [sentence for sentence in sentences if not sentence.startswith(idle)]


def describe(numbers: Numbers, method: Method, with_subgroups: bool, is_shared: bool) -> list[str]:
    """If several outcomes share the text, a covariate named after one is said generally."""
    labels = numbers.labels(method.name)

    def label(column: str) -> str:
        if column == labels.settings.subject:
            return "participant"
        text, outcome = labels.column(column, False), labels.column(method.variable, False)
        if not is_shared or f"_{method.variable}_" not in f"_{column}_":
            return text
        if text != column and text.startswith(outcome):
            return f"the outcome{text.removeprefix(outcome)}"
        general = f"_{column}_".replace(f"_{method.variable}_", " the outcome ")
        return general.replace("_", " ").strip()

    said = _relabelled(method, label)
    said |= {"subgroups": []} if hasattr(method, "subgroups") and not with_subgroups else {}
    text = method.model_copy(update=said).describe()
    if method.method == "event_counts" and (by := getattr(method, "by", None)):
        divides = numbers.record.study.dataset.home(method.table, by) == SUBJECTS
        whose = "its own participants" if divides else "the whole group"
        text.append(f"Each level of {label(by)} has {whose} as its denominator.")
    if least := getattr(method, "min_events", None):
        is_binary = getattr(method, "outcome_role", "") == "binary"
        counted = "events or non-events" if is_binary else "values above 0"
        text.append(f"With fewer than {least} {counted}, no model is fitted.")
    if widened := method.tolerance:
        text.append(f"Tolerance widened to {widened.relative:g}: {widened.reason}")
    return text


def row_remarks(task: Task, labels: Labels) -> Iterator[str]:
    method, sample = task.method, task.sample
    if not isinstance(method, Grouped):
        return
    if method.by and sample.values(method.by).isna().any():
        yield f"Rows that lack {labels.column(method.by, False)} are left out"
    counts_rows = method.method == "summary" or getattr(method, "out_of", "") == "rows"
    if counts_rows and labels.settings.data[method.table].linked:
        owners = sample.participants()
        cells = (rows for part in method.parts(sample) for rows in part.groups.values())
        if any(len(np.unique(owners[rows])) < len(rows) for rows in cells):
            yield "Rows are counted, and a participant can have several"


def conventions(numbers: Numbers, methods: list[Method]) -> list[str]:
    text = describe_convention(numbers.settings.conventions, [m.method for m in methods])
    is_linear = all(getattr(m, "is_linear", True) for m in methods)  # so no integral is taken
    return [sentence for sentence in text if not (is_linear and "quadrature" in sentence)]


def _relabelled(keys: BaseModel, label: Callable[[str], str]) -> dict[str, object]:
    """The keys that name columns, with labels in place of the names."""
    said: dict[str, object] = {}
    for key, value in keys:
        if isinstance(value, BaseModel):
            said[key] = value.model_copy(update=_relabelled(value, label))
        elif value and key in LISTS_OF_COLUMNS:
            said[key] = [*map(label, value)]
        elif isinstance(value, str) and key in SINGLE_COLUMNS:
            said[key] = label(value)
        elif key == "fill":
            said[key] = {
                arm: label(rule) if isinstance(rule, str) and rule not in EXTREMES else rule
                for arm, rule in value.items()
            }
    return said
