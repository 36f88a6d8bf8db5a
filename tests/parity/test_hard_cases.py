"""Trials on which a sweep once found the engines apart, shrunk. Each plan names the cause."""

from pathlib import Path

import pytest

from sapval.analyses import METHODS
from sapval.analyses.study import prepare_study
from sapval.certification.engines import run_both
from sapval.plan.loading import load_plan
from sapval.qualification.assessment import objections
from tests.support.trials import trial

PLANS = sorted(Path(__file__).with_name("hard_cases").glob("*/plan.yaml"))


@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: plan.parent.name)
def test_it_is_certified(engines, plan):
    study = prepare_study(load_plan(plan, METHODS), plan.parent)
    assert objections(run_both(study, engines.session)) == []


def test_a_huge_number_shows_no_unchecked_digits_unless_the_plan_asks(engines):
    data = trial().assign(weight=lambda rows: rows.weight * 1e9 + 0.123)

    def printed(**sections):
        glm = {"method": "glm", "family": "gaussian", "outcome": "weight"}
        ran = engines.run(data, glm, **sections)
        effect = next(result for result in ran.record.results if result.is_main)
        return effect.value, effect.printed

    value, usual = printed()
    assert 1e9 < abs(value) < 1e10 and usual == f"{round(value, -2):.0f}"
    assert printed(decimals={"estimate": 1})[1] == f"{value:.1f}"
