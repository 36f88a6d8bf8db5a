"""Many small fits: against the R scripts, and on all cores against one."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from commands import COLON, PLAN
from joblib import cpu_count
from timing import BARE, Row, run, seconds

from sapval.analyses import METHODS
from sapval.analyses.engine import analyse
from sapval.analyses.study import Study, prepare_study
from sapval.certification.comparison import compare_engines
from sapval.estimators import miettinen_nurminen_limits
from sapval.files import bundled
from sapval.plan.loading import load_plan
from sapval.progress import silent
from sapval.reference.job import start_in_r
from sapval.reference.session import RSession
from sapval.workers import using_workers

TABLES, ONE_IN = 10_000, 10  # R takes the tables one by one, so a tenth shows its pace


def measure(scratch: Path) -> Iterator[Row]:
    yield intervals(scratch)
    yield bootstrap()
    yield on_all_cores()


def intervals(scratch: Path) -> Row:
    rng = np.random.default_rng(1)
    n1, n0 = rng.integers(10, 500, (2, TABLES))
    x1, x0 = rng.binomial([n1, n0], rng.random(TABLES))
    tables = pd.DataFrame({"x1": x1, "n1": n1, "x0": x0, "n0": n0})
    tables[::ONE_IN].to_csv(path := scratch / "tables.csv", index=False)
    said = run("Rscript", BARE / "intervals.R", bundled("reference_r") / "main.R", path)
    in_r, *theirs = map(float, said.split())
    ours = partial(miettinen_nurminen_limits, x1, n1, x0, n0)
    np.testing.assert_allclose(np.column_stack(ours())[::ONE_IN].ravel(), theirs, rtol=1e-10)
    job = f"{TABLES:,} Miettinen-Nurminen intervals / the R script"
    return Row(job, seconds(ours), ONE_IN * in_r, 1 / 20)


def bootstrap() -> Row:
    study = colon_study(method="ancova", outcome="death_days", adjust="age", bootstrap={})
    answers = []
    with RSession() as session:
        session.uses_rpy2()
        job = partial(start_in_r, session, study.as_json(), study.dataset.tables, {})
        in_r = seconds(lambda: answers.append(job().result()), 1)
    ours = partial(analyse, study, silent)
    assert all(check.agrees for check in compare_engines(ours(), answers[0].numbers))
    return Row("2,000 bootstrap ANCOVAs / the R engine", seconds(ours), in_r, 1 / 5)


def on_all_cores() -> Row:
    """The workers' start is in the time."""
    cox = {"method": "cox", "time": "death_days", "event": "died", "adjust": "age"}
    study, values = colon_study(**cox, bootstrap={}), []

    def resample(workers: int | None) -> None:
        with using_workers(workers):
            values.append([result.value for result in analyse(study, silent)])

    alone, shared = (seconds(partial(resample, workers), 1) for workers in (1, None))
    np.testing.assert_array_equal(*values)
    return Row(f"2,000 bootstrap Cox fits on {cpu_count()} cores / on one", shared, alone, None)


def colon_study(**analysis: object) -> Study:
    plan = yaml.safe_load(PLAN.read_text()) | {"analyses": {"resampled": analysis}}
    return prepare_study(load_plan(plan, METHODS), COLON)
