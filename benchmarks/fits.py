"""Large fits against R's own routines."""

from collections.abc import Iterator
from pathlib import Path

from simulated import design_of, simulated_trial
from timing import BARE, Row, run, seconds

from sapval.estimators import fit_cox, fit_glm, fit_linear_mixed, fit_tweedie

SIZE = 100_000


def measure(scratch: Path) -> Iterator[Row]:
    trial = simulated_trial(SIZE)
    trial.to_csv(scratch / "trial.csv", index=False)
    design = design_of(trial)
    ours = {
        ("logistic", "glm"): lambda: fit_glm(trial.response, design, "binomial"),
        ("Tweedie", "glm"): lambda: fit_tweedie(trial.cost, design, 1.5),
        ("Cox", "coxph"): lambda: fit_cox(trial.days, trial.died, design[:, 1:]),
        ("linear mixed", "lmer"): lambda: fit_linear_mixed(trial.weight, design, [trial.family]),
    }
    in_r = run("Rscript", BARE / "fits.R", scratch / "trial.csv").split()
    for ((model, routine), fit), theirs in zip(ours.items(), in_r, strict=True):
        yield Row(f"{model} fit of {SIZE:,} rows / `{routine}`", seconds(fit), float(theirs), 1)
