import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from statsmodels.genmod.families import links

from sapval.estimators.families import FAMILIES, fit_glm, fit_modified_poisson
from sapval.estimators.inference import NotEstimable
from tests.support.designs import design_of, errors_of, numerical_gradient, two_groups
from tests.support.trials import trial

DATA = trial(200, seed=3)
DESIGN = design_of(DATA.assign(age=DATA.age / 10), "age", "sex", "arm")
OUTCOMES = {"Gaussian": "weight", "Binomial": "response", "Poisson": "episodes"}
LINKS = {
    "identity": links.Identity,
    "log": links.Log,
    "logit": links.Logit,
    "probit": links.Probit,
    "cloglog": links.CLogLog,
    "inverse": links.InversePower,
    "inverse_squared": links.InverseSquared,
}
MODELS = [(n, link) for n, f in FAMILIES.items() for link in f.links if f.variance != "Negative"]


@pytest.mark.filterwarnings("ignore:The .* link function does not respect")
@pytest.mark.parametrize(("name", "link"), MODELS)
def test_agrees_with_statsmodels(name, link):
    family = FAMILIES[name]
    outcome = DATA[OUTCOMES.get(family.variance, "duration")].to_numpy()
    fit = fit_glm(outcome, DESIGN, name, link)
    start = 1.1 * fit.coefficients  # from its own start, statsmodels steps to invalid means
    theirs = sm.GLM(outcome, DESIGN, getattr(sm.families, family.variance)(LINKS[link]())).fit(
        start, scale="X2" if family.estimates_dispersion else 1.0, tol=1e-13, tol_criterion="params"
    )
    assert fit.coefficients == approx(theirs.params, rel=1e-6)
    assert errors_of(fit) == approx(theirs.bse, rel=1e-6)
    assert fit.df == (196 if family.estimates_dispersion else math.inf)


def test_a_two_by_two_table_solved_by_hand():
    table = two_groups([1] * 4 + [0] * 16, [1] * 10 + [0] * 10)
    odds = fit_glm(*table, "binomial").estimate(1)
    assert (odds.value, odds.std_error**2) == approx((math.log(4), 1 / 4 + 1 / 16 + 2 / 10))
    for fit in (fit_glm(*table, "binomial", "log"), fit_modified_poisson(*table)):
        risks = fit.estimate(1)
        assert (risks.value, risks.std_error**2) == approx((math.log(2.5), 1 / 4 + 1 / 10 - 2 / 20))


def test_logistic_regression_matches_sas(external_data):
    covariates = ["age", "sex", "ph.ecog", "meal.cal"]
    data = pd.read_csv(external_data / "sas/lung_cancer.csv")[[*covariates, "wt.loss"]].dropna()
    sex = fit_glm(data["wt.loss"] > 0, design_of(data, *covariates), "binomial").estimate(2)
    # SAS's stopping rule ends at -0.8717338, one step short of the maximum at -0.8717357.
    assert sex.value == approx(-0.87173, abs=1e-5)
    assert sex.std_error == approx(0.37140, abs=5e-6)


@pytest.mark.parametrize("link", FAMILIES["inverse_gaussian"].links)
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_outcomes_unit_does_not_matter(link, unit):
    plain, scaled = (
        fit_glm(DATA.duration * k, DESIGN, "inverse_gaussian", link) for k in (1, unit)
    )
    assert scaled.fitted == approx(plain.fitted * unit, rel=1e-9)
    assert scaled.estimate(3).statistic() == approx(plain.estimate(3).statistic(), rel=1e-9)


@pytest.mark.parametrize("link", ["logit", "probit", "cloglog"])
def test_a_far_outlier_is_not_separation(link):
    x, event = np.array([1, 2, 3, 4, 5, 6, 1e4]), [0, 0, 1, 0, 1, 1, 1]
    design = np.column_stack([np.ones(7), x])
    fit = fit_glm(event, design, "binomial", link)
    without = fit_glm(event[:6], design[:6], "binomial", link)
    assert fit.coefficients == approx(without.coefficients)
    assert fit.mean_and_gradient(design)[1] == approx(numerical_gradient(fit, design), rel=1e-5)
    with pytest.raises(NotEstimable, match="separation"):
        fit_glm(x > 3, design, "binomial", link)


@pytest.mark.parametrize(
    ("outcome", "keys", "message"),
    [
        ([1, 2, 3, 4], {"family": "normal"}, "gaussian"),
        ([1, 2, 3, 4], {"family": "poisson", "link": "logit"}, "one of: log"),
        ([1, 2, 3, 4.5], {"family": "poisson"}, "not a count"),
        ([0, 2, 3, 4], {"family": "gamma"}, "not above 0"),
        ([-1, 2, 3, 4], {"family": "quasipoisson"}, "negative"),
        ([0, 0.5, 1, 2], {"family": "quasibinomial"}, "above 1"),
        ([1, 2, 3, 4], {"family": "gamma", "exposure": [1, 1, 1, 1]}, "exposure"),
        ([1, 2, 3, 4], {"family": "poisson", "exposure": [0, 1, 1, 1]}, "exposure"),
    ],
)
def test_bad_arguments(outcome, keys, message):
    with pytest.raises(ValueError, match=message):
        fit_glm(*two_groups(outcome[:2], outcome[2:]), **keys)


@pytest.mark.parametrize("family", ["binomial", "poisson"])
def test_blocks_of_rows_add_up_to_the_whole(monkeypatch, family):
    rng = np.random.default_rng(1)
    design, outcome = np.c_[np.ones(101), rng.normal(size=(101, 2))], rng.integers(2, size=101)
    whole = fit_glm(outcome, design, family)
    monkeypatch.setattr("sapval.estimators.internals.numerics.BLOCK", 10)  # the last has one row
    in_blocks = fit_glm(outcome, design, family)
    np.testing.assert_allclose(in_blocks.coefficients, whole.coefficients, rtol=1e-12)
    np.testing.assert_allclose(in_blocks.covariance, whole.covariance, rtol=1e-12)
