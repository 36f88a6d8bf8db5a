"""One trial of a sweep: drawn, run in both engines and, if they disagree, shrunk."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from sapval.analyses.study import Study
from sapval.certification.record import Record
from sapval.errors import InputError, RError
from sapval.qualification.assessment import Assessor, noting_errors, objections, worst_digits
from sapval.qualification.evidence import packaged_evidence
from sapval.qualification.sweep.hard_trials import HardTrial, hard_trial
from sapval.qualification.sweep.shrinking import shrink
from sapval.qualification.trials import generator_for

MOST_REFUSALS = 20


@dataclass
class Draw:
    """`files` are the plan and data that reproduce its `problems`."""

    subject: str
    number: int
    trial: str = ""
    refusals: int = 0  # trials drawn before it that `sapval check` would refuse
    digits: float = 0.0
    not_estimable: float = 0.0  # share of the main results
    problems: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)

    @property
    def ran(self) -> bool:
        return self.refusals < MOST_REFUSALS

    @property
    def folder(self) -> str:
        return f"disagreements/{self.subject}-{self.number}"

    def write_files(self, out: Path) -> None:
        for name, text in self.files.items():
            (out / self.folder).mkdir(parents=True, exist_ok=True)
            (out / self.folder / name).write_text(text, encoding="utf-8")


def run_draw(draw: Draw, assessor: Assessor) -> bool:
    """Fills in the draw, and says whether R survived."""
    rng = generator_for(draw.subject, draw.number)
    cases, survived = packaged_evidence()[draw.subject].parity, True
    while draw.ran:
        trial = hard_trial(cases[rng.integers(len(cases))], rng)
        draw.trial = trial.description
        with noting_errors(draw.problems):
            if (study := _accepted(trial)) is None:
                draw.refusals += 1
                continue
            try:
                record = assessor.run(study)
                _judge(draw, record)
                if draw.problems:
                    trial, record = _shrunken(trial, record, assessor)
                    draw.problems[:] = objections(record)
            except RError as error:
                draw.problems.append(str(error))
                survived = False
        draw.files = trial.files() if draw.problems else {}
        break
    return survived


def _accepted(trial: HardTrial) -> Study | None:
    try:
        return trial.study()
    except InputError:
        return None


def _judge(draw: Draw, record: Record) -> None:
    main = [result for result in record.results if result.is_main] or record.results
    draw.not_estimable = sum(math.isnan(result.value) for result in main) / len(main)
    draw.digits = worst_digits(record.checks)
    draw.problems += objections(record)


def _shrunken(trial: HardTrial, record: Record, assessor: Assessor) -> tuple[HardTrial, Record]:
    """With fewer participants, but a disagreement of the same kind."""

    def failure_of(ids: list[int]) -> tuple[HardTrial, Record] | None:
        tables = {name: rows[rows["id"].isin(ids)] for name, rows in trial.tables.items()}
        study = _accepted(smaller := replace(trial, tables=tables))
        if study and _kinds(rerun := assessor.run(study)) & _kinds(record):
            return smaller, rerun
        return None

    return shrink(trial.tables["subjects"]["id"].tolist(), failure_of) or (trial, record)


def _kinds(record: Record) -> set[tuple[str, str]]:
    """A number that one engine lacks only follows from another's disagreement."""
    both = [check for check in record.mismatches if check.python and check.r]
    return {(check.key.measure, check.verdict) for check in both or record.mismatches}
