"""Multiple imputation by chained equations. statsmodels' version has no categorical models."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sapval.estimators.inference import NotEstimable
from sapval.estimators.internals.numerics import maximise
from sapval.workers import share

REDUNDANT = 1e-7


@dataclass(frozen=True, eq=False)
class Imputations:
    """`sets` runs over set, row and column; `traces` over set, iteration and column."""

    sets: np.ndarray
    traces: np.ndarray

    def r_hat(self, column: int) -> float:
        """Gelman and Rubin's ratio for the mean imputed value; near 1 once chains have mixed."""
        late = self.traces[:, self.traces.shape[1] // 2 :, column]
        within, length = late.var(axis=1, ddof=1).mean(), late.shape[1]
        if within <= 1e-20 * np.mean(late**2):
            return math.nan
        return math.sqrt((length - 1) / length + late.mean(axis=1).var(ddof=1) / within)


def impute_chained(
    data: ArrayLike,
    categorical: Sequence[bool],
    sets: int = 20,
    iterations: int = 10,
    donors: int = 5,
    seed: int = 1,
) -> Imputations:
    """Fills each NaN of `data`, a column per variable; categories are given as number codes."""
    given = np.asarray(data, dtype=float)
    if len(given) and np.isnan(given).all(axis=0).any():
        raise NotEstimable("too_few")
    generators = np.random.default_rng(seed).spawn(sets)
    chain = partial(_chain, given, categorical, iterations, donors)
    chains = share(partial(map, chain), generators, sets)
    return Imputations(*map(np.array, zip(*chains, strict=True)))


def _chain(
    given: np.ndarray,
    categorical: Sequence[bool],
    iterations: int,
    donors: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    filled, missing = given.copy(), np.isnan(given)
    incomplete = np.flatnonzero(missing.any(axis=0)).tolist()
    for column in incomplete:
        lacking = missing[:, column]
        filled[lacking, column] = rng.choice(given[~lacking, column], lacking.sum())
    blocks = [_coded(values, kind) for values, kind in zip(filled.T, categorical, strict=True)]
    trace = np.zeros((iterations, given.shape[1]))
    for iteration in range(iterations):
        for column in incomplete:
            lacking = missing[:, column]
            others = np.hstack([blocks[column][:, :0], *blocks[:column], *blocks[column + 1 :]])
            known, wanted = _predictors(others[~lacking], others[lacking])
            observed = given[~lacking, column]
            if categorical[column]:
                drawn = _draw_category(observed, known, wanted, rng)
            else:
                drawn = _match_means(observed, known, wanted, donors, rng)
            filled[lacking, column], trace[iteration, column] = drawn, drawn.mean()
            blocks[column] = _coded(filled[:, column], categorical[column])
    return filled, trace


def _coded(values: np.ndarray, categorical: bool) -> np.ndarray:
    return (values[:, None] == np.unique(values)[1:]) * 1.0 if categorical else values[:, None]


def _predictors(known: np.ndarray, wanted: np.ndarray) -> list[np.ndarray]:
    """An intercept and uncorrelated unit-variance components, so nothing is collinear."""
    centre, spread = known.mean(axis=0), known.std(axis=0)
    spread[np.ptp(known, axis=0) == 0] = np.inf
    _, sizes, axes = np.linalg.svd((known - centre) / spread, full_matrices=False)
    kept = sizes > REDUNDANT * math.sqrt(len(known))
    rotation = axes[kept].T / sizes[kept] * math.sqrt(len(known))
    return [np.c_[np.ones(len(x)), (x - centre) / spread @ rotation] for x in (known, wanted)]


def _match_means(
    observed: np.ndarray,
    known: np.ndarray,
    wanted: np.ndarray,
    donors: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Each row takes the value of one of the observed rows predicted nearest to it."""
    rows, columns = known.shape
    coefficients = known.T @ observed / rows
    fitted = known @ coefficients
    sd = math.sqrt(np.sum((observed - fitted) ** 2) / rng.chisquare(max(rows - columns, 1)))
    predicted = wanted @ (coefficients + sd / math.sqrt(rows) * rng.standard_normal(columns))
    # Rows with equal predictions must be equally likely donors, whatever the rounding error.
    order = np.argsort(fitted + 1e-9 * np.ptp(observed) * rng.random(rows))
    donors, width = min(donors, rows), min(2 * donors, rows)
    first = np.clip(np.searchsorted(fitted[order], predicted) - donors, 0, rows - width)
    window = order[first[:, None] + np.arange(width)]
    nearest = np.argsort(np.abs(fitted[window] - predicted[:, None]), axis=1)
    each = np.arange(len(wanted))
    return observed[window[each, nearest[each, rng.integers(donors, size=len(wanted))]]]


def _draw_category(
    observed: np.ndarray, known: np.ndarray, wanted: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """From a logistic or multinomial model, with coefficients drawn from their posterior."""
    levels = np.unique(observed)
    if len(levels) == 1:
        return np.full(len(wanted), levels[0])
    # White, Daniel and Royston (2010): a few light rows of every level prevent separation.
    columns = known.shape[1]
    extra = np.vstack([np.eye(columns), -np.eye(columns)]) / 2
    extra[:, 0] = 1
    x = np.vstack([known, extra])
    share = columns / (len(extra) * len(levels))
    counts = np.vstack([observed[:, None] == levels, np.full((len(extra), len(levels)), share)])
    totals = counts.sum(axis=1)

    def log_chances(rows: np.ndarray, point: np.ndarray) -> np.ndarray:
        logits = np.c_[np.zeros(len(rows)), rows @ point.reshape(-1, columns).T]
        return logits - special.logsumexp(logits, axis=1, keepdims=True)

    def derivatives(point: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        logs = log_chances(x, point)
        chances = np.exp(logs[:, 1:])
        spread = (chances[:, :, None] * x[:, None, :]).reshape(len(x), -1)
        information = -spread.T @ (totals[:, None] * spread)
        for level, block in enumerate(np.split(np.arange(len(point)), len(levels) - 1)):
            information[np.ix_(block, block)] += x.T @ ((totals * chances[:, level])[:, None] * x)
        gradient = (counts[:, 1:] - totals[:, None] * chances).T @ x
        return float(np.sum(counts * logs)), gradient.ravel(), information

    best = maximise(derivatives, np.zeros(columns * (len(levels) - 1)), "no_convergence")
    root = np.linalg.cholesky(derivatives(best)[2])
    drawn = best + np.linalg.solve(root.T, rng.standard_normal(len(best)))
    below = np.exp(log_chances(wanted, drawn)).cumsum(axis=1)[:, :-1]
    return levels[(rng.random((len(wanted), 1)) > below).sum(axis=1)]
