"""What R can load while Python is still importing, judged by a glance at the plan."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from sapval.limits import MOST_PLAN_BYTES

# Matrix takes over a second to load, and survival, lme4, mgcv and ordinal all import it.
USES_MATRIX = re.compile(
    r"method\W+(cox|kaplan_meier|log_rank|mixed_model|ordinal|parametric_survival"
    r"|restricted_mean|tweedie)\b"
)


def packages_for(plan: str | Path | Mapping[str, Any]) -> list[str]:
    """A wrong guess only costs time: R loads whatever an analysis needs."""
    with suppress(OSError, TypeError, ValueError, RecursionError):  # loading the plan will say why
        if USES_MATRIX.search(str(plan) if isinstance(plan, Mapping) else _text_of(Path(plan))):
            return ["Matrix"]
    return []


def _text_of(path: Path) -> str:
    can_be_reread = path.is_file() and path.stat().st_size <= MOST_PLAN_BYTES  # not so a pipe
    return path.read_text(encoding="latin-1") if can_be_reread else ""
