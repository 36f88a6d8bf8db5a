"""Generating models and their true values. Nothing here comes from the code under test."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

Pair = tuple[float, float]  # control, active
ADJUSTED = {"adjust": ["x", "site"]}

SITES, SITE_SCORES = np.array(["A", "B", "C"]), np.array([-0.5, 0.0, 1.0])


@dataclass(frozen=True)
class People:
    """`site` is a position in SITES, and `active` is 1 or 0."""

    x: np.ndarray
    site: np.ndarray
    active: np.ndarray

    @property
    def score(self) -> np.ndarray:
        """The prognosis, from -1.5 to 2."""
        return self.x + SITE_SCORES[self.site]

    def given(self, active: int) -> "People":
        return replace(self, active=np.full(len(self.x), active))

    def take(self, rows: np.ndarray) -> "People":
        return People(self.x[rows], self.site[rows], self.active[rows])

    def table(self, **columns: Any) -> pd.DataFrame:
        arm = np.where(self.active, "Active", "Control")
        known = {"id": np.arange(len(arm)), "arm": arm, "x": self.x, "site": SITES[self.site]}
        return pd.DataFrame(known | columns)


# Finite, so that a population's mean is a sum. Unequal sites show up a wrong weight.
POPULATION = People(
    np.tile(np.linspace(-1, 1, 21), 6), np.repeat([0, 0, 0, 1, 1, 2], 21), np.zeros(126, int)
)


def recruit(rng: np.random.Generator, size: int) -> People:
    """Three to two, so that a variance given to the wrong arm shows."""
    drawn = POPULATION.take(rng.integers(len(POPULATION.x), size=size))
    return replace(drawn, active=(np.arange(size) < 0.6 * size).astype(int))


def identity(values: np.ndarray) -> np.ndarray:
    return values


@dataclass(frozen=True)
class Model:
    """The mean is `inverse_link` of a line in the arm and the score."""

    inverse_link: Callable[[np.ndarray], np.ndarray]
    intercept: float
    effect: float
    slope: float

    def __call__(self, people: People, shift: np.ndarray | float = 0.0) -> np.ndarray:
        line = self.intercept + self.effect * people.active + self.slope * people.score
        return self.inverse_link(line + shift)

    @property
    def ratio(self) -> float:
        return math.exp(self.effect)


def standardised(mean: Callable[[People], np.ndarray], people: People) -> Pair:
    """The mean of these people, had all been given each arm."""
    return float(mean(people.given(0)).mean()), float(mean(people.given(1)).mean())


def by_arm(measure: str, values: Pair, level: str = "") -> dict[str, float]:
    suffix = f" / {level}" if level else ""
    return {f"{measure} / Control{suffix}": values[0], f"{measure} / Active{suffix}": values[1]}


def contrasts(kind: str, means: Pair) -> dict[str, float]:
    """`kind` is `mean` or `risk`."""
    return {f"{kind}_difference": means[1] - means[0], f"{kind}_ratio": means[1] / means[0]}


def margins(kind: str, mean: Callable[[People], np.ndarray], people: People) -> dict[str, float]:
    """A regression's standardised means, with their difference and ratio."""
    means = standardised(mean, people)
    return contrasts(kind, means) | by_arm(f"adjusted_{kind}", means)


def flags(rng: np.random.Generator, risks: np.ndarray) -> np.ndarray:
    return rng.random(len(risks)) < risks


def gamma(rng: np.random.Generator, means: np.ndarray, shape: float = 3) -> np.ndarray:
    return rng.gamma(shape, means / shape)


def negative_binomial(rng: np.random.Generator, means: np.ndarray, alpha: float) -> np.ndarray:
    return rng.poisson(gamma(rng, means, 1 / alpha) if alpha else means)


def tweedie(rng: np.random.Generator, means: np.ndarray, power: float, phi: float) -> np.ndarray:
    """A Poisson number of gamma amounts, whose sum has variance phi mean^power."""
    number = rng.poisson(means ** (2 - power) / (phi * (2 - power)))
    return rng.gamma(number * (2 - power) / (power - 1), phi * (power - 1) * means ** (power - 1))
