"""Each whole SAP: `certify` against its slower engine alone, all from a cold start."""

import subprocess
import tempfile
from collections.abc import Callable, Iterator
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
ROUNDS = 3
RENDERING = "Writing the report"


def measure(scratch: Path) -> Iterator[Row]:
    for trial in TRIALS:
        plan, folder = bundled("fixtures") / trial / "plan.yaml", scratch / trial
        jobs = {
            "R": r_alone(plan, folder),
            "Python": partial(analyse_only, "run", plan, folder),
            "both": partial(analyse_only, "certify", plan, folder),
        }
        # In turn, so that a slow spell of the machine falls on all three.
        rounds = [{name: seconds(job, 1) for name, job in jobs.items()} for _ in range(ROUNDS)]
        best = {name: min(times[name] for times in rounds) for name in jobs}
        slower, rendering = max("R", "Python", key=best.__getitem__), rendering_time(plan, folder)
        remark = f"; rendering adds {rendering:.1f} s, {rendering / (best['both'] + rendering):.0%}"
        job = f"`certify` on `{trial}` up to rendering / {slower} alone"
        yield Row(job, best["both"], best[slower], 1.25, remark=remark)


def r_alone(plan: Path, job: Path) -> Callable[[], object]:
    """It is given the parsed plan and the typed tables for nothing."""
    study = prepare_study(load_plan(plan, METHODS), None)
    job.mkdir()
    write_job(job, study.as_json(), study.dataset.tables, sources_of(study))
    tuned = ("env", *(f"{name}={value}" for name, value in TUNING.items()))
    return partial(run, *tuned, "Rscript", bundled("reference_r") / "main.R", job)


def analyse_only(command: str, plan: Path, folder: Path) -> None:
    process = until_rendering(command, plan, folder)
    process.kill()
    process.communicate()


def rendering_time(plan: Path, folder: Path) -> float:
    process = until_rendering("certify", plan, folder)
    rendering = seconds(process.communicate, 1)
    assert process.returncode == 0, f"{plan} is not certified."
    return rendering


def until_rendering(command: str, plan: Path, folder: Path) -> subprocess.Popen[str]:
    pipes, out = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE), tempfile.mkdtemp(dir=folder)
    process = subprocess.Popen([*SAPVAL, command, plan, "--out", out], text=True, **pipes)
    assert any(step.startswith(RENDERING) for step in process.stderr), f"{plan} failed."
    return process
