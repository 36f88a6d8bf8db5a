"""Amounts and counts."""

from functools import partial

import numpy as np
from scipy.special import expit

from sapval.qualification.coverage.claims import Analysis, Trial
from sapval.qualification.coverage.models import (
    ADJUSTED,
    Model,
    People,
    flags,
    gamma,
    identity,
    margins,
    negative_binomial,
    recruit,
    tweedie,
)

LOG = Model(np.exp, 0.8, 0.3, 0.4)
LINEAR = Model(identity, 3, 1, 0.6)
INVERSE = Model(np.reciprocal, 1, -0.2, 0.2)
INVERSE_SQUARED = Model(lambda line: line**-0.5, 1, -0.2, 0.2)
SHARE = Model(expit, -0.3, 0.5, 0.6)
ZERO = Model(expit, -0.5, -0.5, -0.4)
GLM = {"method": "glm"} | ADJUSTED


def amounts(rng: np.random.Generator) -> Trial:
    people = recruit(rng, 400)
    table = people.table(
        normal=rng.normal(LOG(people), 0.5),
        gamma_log=gamma(rng, LOG(people)),
        gamma_inverse=gamma(rng, INVERSE(people)),
        gamma_identity=gamma(rng, LINEAR(people)),
        wald=rng.wald(INVERSE_SQUARED(people), 8),
        share=rng.beta(4 * SHARE(people), 4 * (1 - SHARE(people))),
        cost=tweedie(rng, LOG(people), 1.5, 2),
    )
    on_log, of_gamma = margins("mean", LOG, people), GLM | {"family": "gamma"}
    analyses = [
        Analysis(
            GLM | {"outcome": "normal", "family": "gaussian", "link": "log"},
            {"mean_ratio": LOG.ratio},
        ),
        Analysis(of_gamma | {"outcome": "gamma_log", "link": "log"}, on_log),
        Analysis(
            of_gamma | {"outcome": "gamma_inverse"},
            {"link_difference": INVERSE.effect} | margins("mean", INVERSE, people),
        ),
        Analysis(
            of_gamma | {"outcome": "gamma_identity", "link": "identity", "reference": "z"},
            {"mean_difference": LINEAR.effect},
        ),
        Analysis(
            GLM | {"outcome": "wald", "family": "inverse_gaussian"},
            {"link_difference": INVERSE_SQUARED.effect},
        ),
        Analysis(
            GLM | {"outcome": "share", "family": "quasibinomial"}, {"odds_ratio": SHARE.ratio}
        ),
        Analysis({"method": "tweedie", "outcome": "cost", "power": 1.5} | ADJUSTED, on_log),
    ]
    return Trial({"subjects": table}, analyses)


def rates(rng: np.random.Generator) -> Trial:
    """Follow-up is longer in the active arm, so a model that lost its offset would fail."""
    people = recruit(rng, 400)
    years = rng.uniform(0.5, 1.5, 400) + 0.5 * people.active
    expected = LOG(people) * years
    table = people.table(
        years=years,
        poisson=rng.poisson(expected),
        scaled=rng.poisson(rng.gamma(expected / 1.5, 1.5)),  # variance 2.5 times the mean
        spread=negative_binomial(rng, expected, 0.5),
    )
    per_year, ratio = margins("mean", LOG, people), {"mean_ratio": LOG.ratio}
    keys = GLM | {"exposure": "years"}
    spread = keys | {"outcome": "spread", "family": "negative_binomial"}
    analyses = [
        Analysis(keys | {"outcome": "poisson", "family": "poisson"}, per_year),
        Analysis(keys | {"outcome": "scaled", "family": "quasipoisson"}, ratio),
        Analysis(spread, per_year),
        Analysis(spread | {"family": "quasi_negative_binomial"}, ratio),
    ]
    return Trial({"subjects": table}, analyses)


def estimated_power(rng: np.random.Generator) -> Trial:
    people = recruit(rng, 300)
    table = people.table(cost=tweedie(rng, LOG(people), 1.3, 2))
    truths = margins("mean", LOG, people) | {"mean_ratio_at_power / 1.3": LOG.ratio}
    keys = {"method": "tweedie", "outcome": "cost"} | ADJUSTED
    return Trial({"subjects": table}, [Analysis(keys, truths)])


def excess_zeros(rng: np.random.Generator) -> Trial:
    people = recruit(rng, 800)
    count = Model(np.exp, 1.4, 0.3, 0.3)

    def overall_mean(method: str, alpha: float, people: People) -> np.ndarray:
        mean = count(people)
        none = (1 + alpha * mean) ** (-1 / alpha) if alpha else np.exp(-mean)
        return (1 - ZERO(people)) * mean / (1 - none if method == "hurdle" else 1)

    columns, analyses = dict[str, np.ndarray](), []
    for method in ("zero_inflated", "hurdle"):
        for family, alpha in (("poisson", 0), ("negative_binomial", 0.3)):
            counts = negative_binomial(rng, count(people), alpha)
            while method == "hurdle" and (again := counts == 0).any():
                counts[again] = negative_binomial(rng, count(people)[again], alpha)
            outcome = f"y{len(columns) + 1}"
            columns[outcome] = np.where(flags(rng, ZERO(people)), 0, counts)
            truths = {"count_ratio": count.ratio, "zero_odds_ratio": ZERO.ratio}
            truths |= margins("mean", partial(overall_mean, method, alpha), people)
            keys = {"method": method, "outcome": outcome, "family": family} | ADJUSTED
            analyses.append(Analysis(keys, truths))
    return Trial({"subjects": people.table(**columns)}, analyses)
