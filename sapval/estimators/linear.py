"""Least squares."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from sapval.estimators.glm import require_residuals
from sapval.estimators.inference import Fit, NotEstimable
from sapval.estimators.internals.numerics import Basis, as_columns, as_design, require_choice

Errors = Literal["model", "hc0", "hc1", "hc2", "hc3"]
WELL_CONDITIONED = 1e-3
FULL_LEVERAGE = 1e-10


@dataclass(frozen=True, eq=False)
class LinearFit(Fit):
    fitted: np.ndarray
    residuals: np.ndarray

    @property
    def residual_sd(self) -> float:
        df = len(self.residuals) - len(self.coefficients)  # `self.df` is infinite under z
        return float(np.sqrt(self.residuals @ self.residuals / df))


def fit_linear(outcome: ArrayLike, design: ArrayLike, errors: Errors = "model") -> LinearFit:
    """`design` includes the intercept."""
    require_choice("kind of errors", errors, get_args(Errors))
    values, matrix = as_columns(outcome, design)
    basis = Basis.of(as_design(matrix))
    inflation = _inflation(basis, errors)
    point = basis.nearest(values)
    fitted = basis.columns @ point
    residuals, (rows, columns) = values - fitted, basis.columns.shape
    residuals -= basis.columns @ basis.nearest(residuals)  # rounding error, if they are tiny
    require_residuals(values, fitted)
    df = rows - columns
    usual = np.eye(columns) * (residuals @ residuals) / (df * rows)
    robust = basis.gram(residuals**2 * inflation) / rows**2
    return LinearFit(
        *basis.restore(point, usual if errors == "model" else robust),
        df,
        fitted,
        residuals,
        model_covariance=basis.restore(point, usual)[1],
    )


def _inflation(basis: Basis, errors: Errors) -> np.ndarray | float:
    """What each squared residual is multiplied by, for having been fitted."""
    rows, columns = basis.columns.shape
    if errors not in ("hc2", "hc3"):
        return rows / (rows - columns) if errors == "hc1" else 1.0
    left = 1 - np.sum(basis.columns**2, axis=1) / rows
    if left.min() <= FULL_LEVERAGE:
        raise NotEstimable("too_few")
    return 1 / left if errors == "hc2" else 1 / left**2


def refit_linear(
    outcome: np.ndarray, design: np.ndarray, selections: Iterable[np.ndarray]
) -> Iterator[tuple[np.ndarray, np.ndarray | None]]:
    """Each selection of rows with its coefficients, or None if it is close to degenerate."""
    basis = Basis.of(design)
    point = basis.nearest(outcome)
    both = np.column_stack([basis.columns, outcome - basis.columns @ point])
    both[:, -1] /= (spread := both[:, -1].std())
    for rows in selections:
        gram = both[rows].T @ both[rows] / len(rows)
        if np.linalg.eigvalsh(gram)[0] < WELL_CONDITIONED:
            yield rows, None
        else:
            shift = np.linalg.solve(gram[:-1, :-1], gram[:-1, -1]) * spread
            yield rows, basis.to_design @ (point + shift)
