import math
from dataclasses import astuple
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from sapval.estimators.fisher import conditional_odds_ratio, fisher_test
from sapval.estimators.inference import NotEstimable


def by_enumeration(table):
    """In exact fractions, over every table with these margins."""

    def weight(cells):
        return Fraction(1, math.prod(math.factorial(cell) for row in cells for cell in row))

    rows, columns = table.sum(axis=1).tolist(), table.sum(axis=0)
    cells = list(product(*(range(total + 1) for total in columns)))
    weights = []
    for upper in product(*([row for row in cells if sum(row) == total] for total in rows[:-1])):
        if min(last := columns - np.sum(upper, axis=0)) >= 0:
            weights.append(weight([*upper, last]))
    return float(sum(w for w in weights if w <= weight(table)) / sum(weights))


@pytest.mark.parametrize("shape", [(2, 3), (2, 6), (3, 3), (3, 4), (4, 3), (4, 4)])
@pytest.mark.parametrize("seed", range(3))
def test_every_table_is_counted_once(shape, seed):
    table = np.random.default_rng(seed).poisson(11 / math.prod(shape), shape) + np.eye(
        *shape, dtype=int
    )
    assert fisher_test(table) == approx(by_enumeration(table), rel=1e-12)


@pytest.mark.parametrize("table", [[[25_100, 24_900], [24_800, 25_200]], [[400, 30], [50, 380]]])
def test_large_counts_keep_their_digits(table):
    assert fisher_test(table) == approx(stats.fisher_exact(table).pvalue, rel=2e-11, abs=0)


@pytest.mark.parametrize("first", [[310, 290, 300], [420, 300, 150]])
def test_the_tails_left_out_do_not_count(first):
    """Against every table with columns of 600."""
    a, b = np.indices((601, 601))
    logs = stats.multivariate_hypergeom([600] * 3, sum(first)).logpmf
    every = logs(np.stack([a, b, (sum(first) - a - b).clip(0, 600)], axis=-1))
    expected = np.exp(every[every <= logs(first) + 1e-7]).sum()
    assert fisher_test([first, [600 - n for n in first]]) == approx(expected, rel=1e-10, abs=0)


def test_too_many_tables():
    with pytest.raises(NotEstimable, match="too many"):
        fisher_test(np.full((3, 6), 30))


def test_the_odds_ratio_is_conditional():
    # R's fisher.test prints 15.4697: its search stops within 1e-4 of the inverse, 0.06466.
    found = conditional_odds_ratio([[8, 2], [1, 5]]).estimate
    assert 1 / found == approx(1 / 15.4697, abs=1e-4)
    assert stats.nchypergeom_fisher.mean(16, 10, 9, found) == approx(8, rel=1e-12)


def test_limits_by_hand():
    # One row each: the chance of this table is r / (1 + r).
    assert astuple(conditional_odds_ratio([[1, 0], [0, 1]])) == approx((math.inf, 1 / 39, math.inf))


@given(st.tuples(st.integers(0, 30), st.integers(1, 30), st.integers(1, 30), st.integers(0, 30)))
def test_swapping_the_arms_inverts_the_odds_ratio(cells):
    table = np.reshape(cells, (2, 2))
    found, swapped = conditional_odds_ratio(table), conditional_odds_ratio(table[::-1])
    assert (found.estimate, found.conf_low) == approx((1 / swapped.estimate, 1 / swapped.conf_high))
