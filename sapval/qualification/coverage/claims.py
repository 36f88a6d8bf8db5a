"""What a simulated trial's analyses claim, and whether one replicate bears it out."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sapval.qualification.cases import Keys
from sapval.qualification.trials import Tables
from sapval.results import Result

Outcome = Literal["held", "too_low", "too_high", "rejected", "absent"]
Truths = Mapping[str, float]
Stats = dict[str, float]

USUAL_GROUP = "Active vs Control"
TEST_LEVEL = 0.95


@dataclass(frozen=True)
class Analysis:
    """A plan's analysis, the `truths` that its intervals should hold, and its true `nulls`.

    A result is named `measure / group / level / subgroup`, less what is empty and the usual group.
    """

    keys: Keys
    truths: Truths = field(default_factory=dict)
    nulls: Sequence[str] = ()
    conservative: bool = False  # by construction, so it may exceed its level

    @property
    def subject(self) -> str:
        """As `--only` names it."""
        if "impute" in self.keys:
            return "imputation"
        return "bootstrap" if "bootstrap" in self.keys else self.keys["method"]

    def levels(self) -> dict[str, float]:
        """The share of trials in which each claim should hold."""
        default = 0.975 if self.keys.get("sides") == 1 else 0.95
        confidence: float = self.keys.get("confidence", default)
        return dict.fromkeys(self.truths, confidence) | dict.fromkeys(self.nulls, TEST_LEVEL)

    def outcomes(self, results: Iterable[Result]) -> Iterator[tuple[str, Outcome]]:
        reported = by_name(results)
        for name, truth in self.truths.items():
            either = (reported[each] for each in name.split(" or ") if each in reported)
            yield name, _of_interval(next(either, {}), truth)
        for name in self.nulls:
            yield name, _of_test(reported.get(name, {}))


@dataclass(frozen=True)
class Trial:
    """One replicate. Truths that are conditional on the covariates differ between replicates."""

    tables: Tables
    analyses: list[Analysis]
    sections: Keys = field(default_factory=dict)  # the rest of the plan


Scenario = Callable[[np.random.Generator], Trial]


def by_name(results: Iterable[Result]) -> dict[str, Stats]:
    reported: dict[str, Stats] = {}
    for result in results:
        key = result.key
        parts = (key.measure, key.group * (key.group != USUAL_GROUP), key.level, key.subgroup)
        reported.setdefault(" / ".join(filter(None, parts)), {})[key.stat] = result.value
    return reported


def _of_interval(stats: Stats, truth: float) -> Outcome:
    low, high = stats.get("conf_low", math.nan), stats.get("conf_high", math.nan)
    if math.isnan(low) or math.isnan(high):
        return "absent"
    return "too_low" if high < truth else "too_high" if low > truth else "held"


def _of_test(stats: Stats) -> Outcome:
    p_value = stats.get("p_value", math.nan)
    return "absent" if math.isnan(p_value) else "held" if p_value > 1 - TEST_LEVEL else "rejected"
