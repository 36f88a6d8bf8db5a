"""Parts of ENDO-CARE's bundled plan, on data that a test supplies."""

import pandas as pd
import yaml

from tests.support.bundled import FIXTURES

FOLDER = FIXTURES / "endo-care"
PLAN = yaml.safe_load((FOLDER / "plan.yaml").read_text(encoding="utf-8"))
EFFECT = "Intervention vs Control"


def plan_with(*names, **further):
    """The bundled plan with only these of its analyses, and no tables or figures."""
    analyses = {name: PLAN["analyses"][name] for name in names} | further
    return {**PLAN, "analyses": analyses, "tables": {}, "figures": {}}


def forms(**changed):
    tables = {name: pd.read_csv(FOLDER / f"{name}.csv") for name in PLAN["data"]}
    return tables | changed
