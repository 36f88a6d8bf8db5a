"""Zero-inflated and hurdle models for counts.

statsmodels' hurdle has no logit part, and its zero-inflated Hessian leaves out the cross terms.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from sapval.estimators.binomial_regression import EDGE, fit_shares
from sapval.estimators.families import fit_glm
from sapval.estimators.glm import MeanFit
from sapval.estimators.inference import NotEstimable
from sapval.estimators.internals.numerics import (
    Basis,
    as_columns,
    as_design,
    chain,
    maximise,
    require_choice,
    require_counts,
    restore_parts,
)
from sapval.estimators.internals.zero_likelihoods import hurdle_rows, inflated_rows, odds
from sapval.estimators.negative_binomial import NO_EXCESS, Rows, count_likelihood, in_root_of_alpha

CountFamily = Literal["poisson", "negative_binomial"]
ZeroModel = Literal["same", "constant"]
LARGEST_ALPHA = 1e4


@dataclass(frozen=True, eq=False)
class ExcessZerosFit(MeanFit):
    """The coefficients are the count part's, the zero part's, and then √α unless α is 0."""

    is_hurdle: bool
    zero_columns: int
    alpha: float

    def mean_and_gradient(self, design: np.ndarray) -> tuple[float, np.ndarray]:
        designs = _designs(design, design[:, : self.zero_columns], self.alpha > 0)
        log_mean, log_odds = _predictors(designs, self.coefficients)
        means = np.exp(log_mean) * expit(-log_odds)
        slopes = np.array([np.ones(len(design)), -expit(log_odds), np.zeros(len(design))])
        if self.is_hurdle:
            log_zero, scores, _ = count_likelihood(np.zeros(len(design)), log_mean, self.alpha)
            means /= -np.expm1(log_zero)
            slopes[[0, 2]] += scores * odds(log_zero)
            slopes[2] *= 2 * self.coefficients[-1]
        gradient = np.concatenate([(means * slopes[i]) @ part for i, part in enumerate(designs)])
        return float(means.mean()), gradient / len(design)


def fit_zero_inflated(
    outcome: ArrayLike,
    design: ArrayLike,
    family: CountFamily = "poisson",
    zero_model: ZeroModel = "same",
) -> ExcessZerosFit:
    """A count, or else an extra zero. The first column of `design` is the intercept."""
    return _fit(outcome, design, family, zero_model, is_hurdle=False)


def fit_hurdle(
    outcome: ArrayLike,
    design: ArrayLike,
    family: CountFamily = "poisson",
    zero_model: ZeroModel = "same",
) -> ExcessZerosFit:
    """Zero, or else a truncated count. The first column of `design` is the intercept."""
    return _fit(outcome, design, family, zero_model, is_hurdle=True)


def _fit(
    outcome: ArrayLike, design: ArrayLike, family: str, zero_model: str, is_hurdle: bool
) -> ExcessZerosFit:
    require_choice("family", family, get_args(CountFamily))
    require_choice("zero model", zero_model, get_args(ZeroModel))
    counts, matrix = as_columns(outcome, design)
    require_counts(counts)
    basis = Basis.of(as_design(matrix))
    if np.ptp(as_design(matrix)[:, 0]):
        raise ValueError("The design's first column is not constant. Put the intercept first.")
    if counts.all() or not counts.any():
        raise NotEstimable("boundary" if counts.any() else "no_events")
    zero_basis = basis if zero_model == "same" else Basis.of(as_design(matrix)[:, :1])
    try:
        means = fit_glm(counts, matrix, "poisson").fitted
        log_odds = fit_shares(1.0 * (counts == 0), zero_basis, "logit").coefficients
    except NotEstimable:
        raise NotEstimable("boundary") from None
    start = np.append(basis.nearest(np.log(means)), np.linalg.solve(zero_basis.to_design, log_odds))
    poisson = _Likelihood(counts, _designs(basis.columns, zero_basis.columns, False), is_hurdle)
    model, peak = (poisson, poisson.peak(start)) if family == "poisson" else poisson.widened(start)
    if not is_hurdle:  # the likelihood can dip, and then rise higher where no zero is extra
        plain = fit_glm(counts, matrix, family)
        rows = count_likelihood(counts, np.log(plain.fitted), getattr(plain, "alpha", 0.0))
        if rows[0].sum() > model.rows(peak)[0].sum():
            raise NotEstimable("boundary")
    return model.fit(peak, basis, zero_basis)


@dataclass(frozen=True, eq=False)
class _Likelihood:
    counts: np.ndarray
    designs: list[np.ndarray]
    is_hurdle: bool

    def alpha(self, point: np.ndarray) -> float:
        return float(point[-1] ** 2) if len(self.designs) == 3 else 0.0

    def rows(self, point: np.ndarray) -> Rows:
        combine = hurdle_rows if self.is_hurdle else inflated_rows
        return combine(self.counts, *_predictors(self.designs, point), self.alpha(point))

    def derivatives(self, point: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        values, scores, hessians = in_root_of_alpha(self.rows(point), point[-1])
        return values.sum(), *chain(self.designs, scores, hessians)

    def peak(self, start: np.ndarray) -> np.ndarray:
        point = maximise(self.derivatives, start, "boundary")
        log_mean, log_odds = _predictors(self.designs, point)
        nearest_edge = min(expit(-np.abs(log_odds).max()), np.exp(log_mean.min()))
        if nearest_edge <= EDGE or self.alpha(point) > LARGEST_ALPHA:
            raise NotEstimable("boundary")
        return point

    def widened(self, start: np.ndarray) -> tuple[Self, np.ndarray]:
        """The negative binomial and its peak; this Poisson model if nothing is gained by α."""
        with suppress(NotEstimable):
            peak = self.peak(start)
            if 2 * self.rows(peak)[1][2].sum() <= NO_EXCESS * self.counts.sum():
                return self, peak
        negative = replace(self, designs=_designs(self.designs[0], self.designs[1], True))
        return negative, negative.peak(np.append(start, 1.0))

    def fit(self, point: np.ndarray, basis: Basis, zero_basis: Basis) -> ExcessZerosFit:
        restored = restore_parts([basis, zero_basis], point, self.derivatives(point)[2])
        width = len(zero_basis.to_design)
        return ExcessZerosFit(*restored, math.inf, self.is_hurdle, width, self.alpha(point))


def _designs(count: np.ndarray, zero: np.ndarray, has_alpha: bool) -> list[np.ndarray]:
    return [count, zero, *([np.ones((len(count), 1))] if has_alpha else [])]


def _predictors(designs: list[np.ndarray], point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count, zero = designs[:2]
    return count @ point[: count.shape[1]], zero @ point[count.shape[1] :][: zero.shape[1]]
