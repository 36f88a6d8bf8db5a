"""Effects within subgroups, and tests of interaction."""

import numpy as np
from scipy.special import expit

from sapval.qualification.coverage.claims import Analysis, Trial
from sapval.qualification.coverage.models import Model, flags, identity, recruit

ADDITIVE = Model(identity, 0.3, 0.12, 0.08)
LOGISTIC = Model(expit, -0.6, 0.7, 0.5)
HAZARD = Model(np.exp, 0, -0.5, 0.6)


def sites(rng: np.random.Generator) -> Trial:
    """The effect on `y` differs by site. The others are constant, each on its own scale."""
    people = recruit(rng, 600)
    death = rng.exponential(1 / HAZARD(people))
    table = people.table(
        y=rng.normal(people.score + people.site * people.active),
        additive=flags(rng, ADDITIVE(people)),
        logistic=flags(rng, LOGISTIC(people)),
        time=np.minimum(death, 2),
        event=death <= 2,
    )
    by_site, interaction = {"subgroups": ["site"]}, ["interaction / site"]
    adjusted = {"adjust": ["x"]} | by_site
    analyses = [
        Analysis(
            {"method": "ancova", "outcome": "y"} | adjusted,
            {"mean_difference / site=A": 0, "mean_difference / site=C": 2},
        ),
        Analysis(
            {"method": "risk_difference", "outcome": "additive", "ci": "wald"} | by_site,
            {"risk_difference / site=B": ADDITIVE.effect},
            interaction,
        ),
        Analysis(
            {"method": "odds_ratio", "outcome": "logistic"} | adjusted,
            {"odds_ratio / site=B": LOGISTIC.ratio},
            interaction,
        ),
        Analysis(
            {"method": "cox", "time": "time", "event": "event"} | adjusted,
            {"hazard_ratio / site=B": HAZARD.ratio},
            interaction,
        ),
    ]
    return Trial({"subjects": table}, analyses)
