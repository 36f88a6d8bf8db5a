"""The pass rule of docs/coverage.md, and the findings that the report shows."""

from collections.abc import Iterator
from typing import Any, get_args

import yaml
from scipy.stats import binom

from sapval.qualification.coverage.claims import Analysis, Outcome
from sapval.qualification.coverage.simulation import Tally

FALSE_ALARM = 0.01  # the chance that a run fails although every claim is exactly true
MOST_ABSENT = 0.05  # or a method could cover by declining the hard trials

Row = dict[str, Any]


def band(trials: int, level: float, claims: int, conservative: bool) -> tuple[int, int]:
    """The fewest and the most trials in which a claim may hold, by Bonferroni's rule."""
    chance = FALSE_ALARM / claims
    if conservative:
        return int(binom.ppf(chance, trials, level)), trials
    return int(binom.ppf(chance / 2, trials, level)), int(binom.isf(chance / 2, trials, level))


def summarise_coverage(tallies: list[Tally], installed: dict[str, Any]) -> dict[str, Any]:
    counted = [row for tally in tallies for row in _counted(tally)]
    rows = [_judged(row, len(counted)) for row in counted]
    failed = [row for row in rows if row["problem"]]
    problems = [error for tally in tallies for error in tally.errors]
    problems += [f"{r['scenario']}, {r['analysis']}, {r['result']}: {r['problem']}" for r in failed]
    subjects = sorted({row["method"] for row in rows})
    return {
        "format": 1,
        "verdict": "not_covered" if problems else "covered",
        "summary": f"{len(rows) - len(failed)} of {len(rows)} intervals and tests keep their "
        f"level, for {len(subjects)} method(s) in {sum(t.replicates for t in tallies):,} "
        "simulated trials.",
        "problems": problems,
        "methods": {name: [row for row in rows if row["method"] == name] for name in subjects},
        **installed,
    }


def _counted(tally: Tally) -> Iterator[Row]:
    for position, analysis in tally.analyses.items():
        for name, level in analysis.levels().items():
            yield {
                "method": analysis.subject,
                "scenario": tally.scenario,
                "analysis": _as_planned(analysis),
                "result": name,
                "kind": "test" if name in analysis.nulls else "interval",
                "level": level,
                "conservative": analysis.conservative,
                "replicates": tally.replicates,
                **{outcome: tally.counts[position, name, outcome] for outcome in get_args(Outcome)},
            }


def _judged(row: Row, claims: int) -> Row:
    trials = row["held"] + row["too_low"] + row["too_high"] + row["rejected"]
    fewest, most = band(trials, row["level"], claims, row["conservative"])
    problem = ""
    if trials < (1 - MOST_ABSENT) * row["replicates"]:
        problem = f"It was reported in only {trials:,} of {row['replicates']:,} trials."
    elif not fewest <= row["held"] <= most:
        problem = f"It held in {row['held']:,} of {trials:,} trials, not {fewest:,} to {most:,}."
    return row | {"trials": trials, "fewest": fewest, "most": most, "problem": problem}


def _as_planned(analysis: Analysis) -> str:
    """The keys as a plan spells them, less the seeds, which each replicate draws."""
    keys = {
        key: {k: v for k, v in value.items() if k != "seed"} if isinstance(value, dict) else value
        for key, value in analysis.keys.items()
    }
    return yaml.safe_dump(keys, default_flow_style=True, sort_keys=False, width=1000).strip()
