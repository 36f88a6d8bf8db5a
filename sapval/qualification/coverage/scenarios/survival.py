"""Times to event, censored at random."""

import math

import numpy as np
from scipy.special import log_ndtr

from sapval.qualification.cases import Keys
from sapval.qualification.coverage.claims import Analysis, Trial
from sapval.qualification.coverage.models import (
    ADJUSTED,
    Model,
    by_arm,
    contrasts,
    identity,
    recruit,
)

HAZARD = Model(np.exp, 0, -0.5, 0.6)
LOG_TIME = Model(identity, 0, 0.4, -0.5)


def curves(rng: np.random.Generator) -> Trial:
    """Exponential times, whose curve, median and area have closed forms."""
    people, rates = recruit(rng, 400), np.array([1.0, 0.7])
    table = people.table(**_censored(rng, t=rng.exponential(1 / rates[people.active])))
    alive, areas = tuple(np.exp(-rates)), tuple((1 - np.exp(-2 * rates)) / rates)
    medians = tuple(math.log(2) / rates)
    of_curves = by_arm("survival", alive, "1") | by_arm("median_survival", medians)
    curve = _keys("kaplan_meier", "t") | {"times": [1], "curve": False}
    analyses = [
        Analysis(curve, of_curves | {"survival_difference / 1": alive[1] - alive[0]}),
        Analysis(curve | {"ci": "log-log"}, of_curves),
        Analysis(
            curve | {"ci": "plain", "confidence": 0.9},
            of_curves | {"survival_difference / 1": alive[1] - alive[0]},
        ),
        Analysis(
            _keys("restricted_mean", "t") | {"horizon": 2},
            contrasts("mean", areas) | by_arm("restricted_mean", areas),
        ),
    ]
    return Trial({"subjects": table}, analyses)


def hazards(rng: np.random.Generator) -> Trial:
    people, clinic = recruit(rng, 400), np.arange(400) // 4
    unit = rng.exponential(size=(2, 400)) / HAZARD(people)
    # Whole clinics share an arm. A normal copula joins their times, and keeps each exponential.
    joined = -log_ndtr((rng.normal(size=100)[clinic] + rng.normal(size=400)) / math.sqrt(2))
    columns = _censored(
        rng,
        t=unit[0] ** (1 / 1.5),
        by_site=unit[1] ** np.array([0.5, 1, 2])[people.site],
        joined=joined / HAZARD(people),
    )
    weekly = np.ceil(52 * columns["t"])
    table = people.table(**columns, weeks=weekly, weeks_event=columns["t_event"], clinic=clinic)
    ratio = {"hazard_ratio": HAZARD.ratio}
    analyses = [
        Analysis(_keys("cox", "t") | ADJUSTED, ratio, ["proportional_hazards"]),
        Analysis(_keys("cox", "by_site") | {"adjust": ["x"], "strata": ["site"]}, ratio),
        Analysis(_keys("cox", "weeks") | ADJUSTED | {"robust": True}, ratio),
        Analysis(_keys("cox", "weeks") | ADJUSTED | {"ties": "breslow"}, ratio),
        Analysis(_keys("cox", "joined") | ADJUSTED | {"cluster": "clinic"}, ratio),
    ]
    return Trial({"subjects": table}, analyses)


def distributions(rng: np.random.Generator) -> Trial:
    people, scale, shape = recruit(rng, 400), 0.7, 0.5
    errors = {
        "exponential": np.log(rng.exponential(size=400)),
        "weibull": scale * np.log(rng.exponential(size=400)),
        "lognormal": scale * rng.normal(size=400),
        "loglogistic": scale * rng.logistic(size=400),
        "generalised_gamma": scale * np.log(rng.gamma(shape**-2, shape**2, 400)) / shape,
    }
    times = {name: np.exp(LOG_TIME(people) + error) for name, error in errors.items()}
    times["gompertz"] = np.log1p(shape * rng.exponential(size=400) / HAZARD(people)) / shape
    truths = {name: {"time_ratio": LOG_TIME.ratio} for name in errors}
    truths["exponential"]["hazard_ratio"] = 1 / LOG_TIME.ratio
    truths["weibull"]["hazard_ratio"] = LOG_TIME.ratio ** (-1 / scale)
    truths["gompertz"] = {"hazard_ratio": HAZARD.ratio}
    analyses = [
        Analysis(_keys("parametric_survival", name) | {"distribution": name} | ADJUSTED, truth)
        for name, truth in truths.items()
    ]
    return Trial({"subjects": people.table(**_censored(rng, **times))}, analyses)


def _censored(rng: np.random.Generator, **times: np.ndarray) -> dict[str, np.ndarray]:
    columns = dict[str, np.ndarray]()
    for name, time in times.items():
        end = rng.uniform(0.2, 4, len(time))
        columns |= {name: np.minimum(time, end), f"{name}_event": time <= end}
    return columns


def _keys(method: str, time: str) -> Keys:
    return {"method": method, "time": time, "event": f"{time}_event"}
