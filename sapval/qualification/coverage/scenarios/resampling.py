"""Multiple imputation and the bootstrap."""

import numpy as np
from scipy.special import expit

from sapval.qualification.coverage.claims import Analysis, Trial
from sapval.qualification.coverage.models import (
    ADJUSTED,
    Model,
    by_arm,
    flags,
    margins,
    recruit,
)

LOGISTIC, RISK = Model(expit, -0.5, 0.7, 0.8), Model(expit, -0.5, 0.7, 0)


def missing_at_random(rng: np.random.Generator) -> Trial:
    """About 30% are lost. For `y` that depends on an early reading, so complete rows are biased."""
    people = recruit(rng, 300)
    early = rng.normal(size=300)
    y = rng.normal(people.x + people.active + early)
    is_lost = flags(rng, expit(-1 + early * (2 * people.active - 1)))
    event = flags(rng, LOGISTIC(people))
    table = people.table(
        early=early,
        y=np.where(is_lost, np.nan, y),
        event=np.where(flags(rng, expit(-1 + people.x)), np.nan, event),
    )
    # Few sets, so that Rubin's factor and degrees of freedom matter. One column needs no chain.
    rule = {"sets": 5, "iterations": 3, "seed": _seed(rng)}
    control = float(people.x.mean())
    analyses = [
        Analysis(
            {"method": "ancova", "outcome": "y", "adjust": ["x"]}
            | {"impute": rule | {"with": ["early"]}},
            {"mean_difference": 1.0} | by_arm("adjusted_mean", (control, control + 1)),
        ),
        Analysis(
            {"method": "odds_ratio", "outcome": "event"} | ADJUSTED | {"impute": rule},
            {"odds_ratio": LOGISTIC.ratio} | margins("risk", LOGISTIC, people),
        ),
    ]
    return Trial({"subjects": table}, analyses)


def resampled(rng: np.random.Generator) -> Trial:
    people = recruit(rng, 150)
    table = people.table(
        y=people.x + people.active + rng.gamma(2, size=150), event=flags(rng, RISK(people))
    )
    keys = {"method": "ancova", "outcome": "y", "adjust": ["x"]}
    rule = {"resamples": 399, "seed": _seed(rng)}
    analyses = [
        Analysis(
            keys | {"bootstrap": rule | {"interval": interval}}, {"bootstrap_mean_difference": 1}
        )
        for interval in ("percentile", "bca")
    ]
    # Each resample is a whole fit. The least and the greatest of 39 are the 95% limits.
    ratio = {"method": "odds_ratio", "outcome": "event", "bootstrap": rule | {"resamples": 39}}
    analyses.append(Analysis(ratio, {"bootstrap_odds_ratio": RISK.ratio}))
    return Trial({"subjects": table}, analyses)


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))
