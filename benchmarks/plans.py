"""Each whole SAP: `certify` against its slower engine alone, all from a cold start."""

import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import SAPVAL, Row, run, seconds

from sapval.analyses import METHODS
from sapval.analyses.study import prepare_study
from sapval.files import bundled
from sapval.plan.loading import load_plan
from sapval.reference.job import write_job
from sapval.reference.session import TUNING
from sapval.reference.sources import sources_of

TRIALS = ("endo-care", "sdt", "menac", "fidura", "prospect")
RENDERING = "Writing the report"


def measure(scratch: Path) -> Iterator[Row]:
    for trial in TRIALS:
        plan, folder = bundled("fixtures") / trial / "plan.yaml", scratch / trial
        alone = {"R": r_alone(plan, folder), "Python": python_alone(plan, folder)}
        slower = max(alone, key=alone.__getitem__)
        analysing, rendering = certify(plan, folder)
        remark = f"; rendering adds {rendering:.1f} s, {rendering / (analysing + rendering):.0%}"
        job = f"`certify` on `{trial}` up to rendering / {slower} alone"
        yield Row(job, analysing, alone[slower], 1.25, remark=remark)


def r_alone(plan: Path, job: Path) -> float:
    """It is given the parsed plan and the typed tables for nothing."""
    study = prepare_study(load_plan(plan, METHODS), None)
    job.mkdir()
    write_job(job, study.as_json(), study.dataset.tables, sources_of(study))
    tuned = ("env", *(f"{name}={value}" for name, value in TUNING.items()))
    return seconds(partial(run, *tuned, "Rscript", bundled("reference_r") / "main.R", job), 1)


def python_alone(plan: Path, folder: Path) -> float:
    process, analysing = until_rendering("run", plan, folder / "run")
    process.kill()
    process.communicate()
    return analysing


def certify(plan: Path, folder: Path) -> tuple[float, float]:
    process, analysing = until_rendering("certify", plan, folder / "certify")
    rendering = seconds(process.communicate, 1)
    assert process.returncode == 0, f"{plan} is not certified."
    return analysing, rendering


def until_rendering(command: str, plan: Path, out: Path) -> tuple[subprocess.Popen[str], float]:
    start, pipes = time.perf_counter(), dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen([*SAPVAL, command, plan, "--out", out], text=True, **pipes)
    assert any(step.startswith(RENDERING) for step in process.stderr), f"{plan} failed."
    return process, time.perf_counter() - start
