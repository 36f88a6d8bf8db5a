import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.stats import binom

from sapval.estimators import miettinen_nurminen_difference as difference
from sapval.estimators import miettinen_nurminen_limits

Z = 1.959963984540054
ARM = st.integers(1, 500).flatmap(lambda n: st.tuples(st.integers(0, n), st.just(n)))


def test_the_upper_limit_that_the_sas_macro_misprints():
    found = difference([24, 23, 23], [39, 39, 38], [16, 16, 17], [40, 39, 40])
    high = found.limits()[1]
    # The macro's upper limit is one off in its last digit: the root is 0.31395964.
    assert high == pytest.approx(0.3139597, abs=1e-7)
    assert found.statistic(high) == pytest.approx(-Z, abs=1e-12)


@pytest.mark.parametrize("corrected", [True, False])
def test_many_tables_at_once(corrected):
    events, control_events = [0, 56, 70, 3], [0, 48, 0, 80]
    low, high = miettinen_nurminen_limits(events, 70, control_events, 80, 0.9, corrected)
    for x1, x0, *limits in zip(events, control_events, low, high, strict=True):
        alone = difference(x1, 70, x0, 80, corrected=corrected)
        assert limits == pytest.approx(alone.limits(0.9), rel=1e-14)


def test_by_hand():
    """With no events, δ² = z² δ (1 - δ) / n × N / (N - 1). At δ = 0 the risks are pooled."""
    ratio = Z**2 / 10 * 20 / 19
    assert difference(0, 10, 0, 10).limits()[1] == pytest.approx(ratio / (1 + ratio), rel=1e-12)
    assert difference(3, 4, 1, 4).statistic() == pytest.approx(0.5 / math.sqrt(0.25 / 2 * 8 / 7))


@pytest.mark.parametrize(
    ("weights", "shares"),
    [("sample_size", [100, 20]), ("mantel_haenszel", [9, 5]), ("equal", [1, 1])],
)
def test_unbalanced_strata_against_a_direct_search(weights, shares):
    strata, shares = [(30, 90, 1, 10), (2, 10, 7, 10)], np.array(shares) / sum(shares)

    def variance(x1, n1, x0, n0):
        def loss(q):
            return -binom.logpmf(x1, n1, q + 0.1) - binom.logpmf(x0, n0, q)

        q = minimize_scalar(loss, bounds=(0, 0.9), options={"xatol": 1e-12}).x
        return ((q + 0.1) * (0.9 - q) / n1 + q * (1 - q) / n0) * (n1 + n0) / (n1 + n0 - 1)

    found, value = difference(*zip(*strata, strict=True), weights), shares @ [1 / 3 - 0.1, -0.5]
    error = math.sqrt(shares**2 @ [variance(*stratum) for stratum in strata])
    assert (found.value, found.statistic(0.1)) == pytest.approx((value, (value - 0.1) / error))


@given(ARM, ARM)
def test_limits_invert_the_test_and_mirror_with_the_arms(arm, control):
    found = difference(*arm, *control)
    low, high = found.limits()
    assert -1 <= low <= found.value <= high <= 1
    assert difference(*control, *arm).limits() == pytest.approx((-high, -low), abs=1e-12)
    for limit in {low, high} - {-1, 1}:
        assert found.p_value(limit) == pytest.approx(0.05, rel=1e-8)
