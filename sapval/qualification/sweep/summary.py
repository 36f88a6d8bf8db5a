"""What a sweep found, by method."""

from statistics import median
from typing import Any

from sapval.qualification.sweep.draws import Draw


def summarise_sweep(draws: list[Draw], installed: dict[str, Any]) -> dict[str, Any]:
    subjects = dict.fromkeys(draw.subject for draw in draws)
    methods = {name: _row([draw for draw in draws if draw.subject == name]) for name in subjects}
    failed = [draw for draw in draws if draw.problems]
    ran, refused = (sum(row[key] for row in methods.values()) for key in ("cases", "refused"))
    problems = [f"{d.folder} ({d.trial}): {' '.join(d.problems[:2])}" for d in failed]
    problems += [
        f"{name}: Every trial was refused." for name in methods if not methods[name]["cases"]
    ]
    return {
        "format": 1,
        "verdict": "not_agreed" if problems else "agreed",
        "summary": f"The engines disagree on {len(failed):,} of {ran:,} trials, for {len(methods)} "
        f"method(s). Another {refused:,} were refused as unfit for their analysis.",
        "problems": problems,
        "methods": methods,
        **installed,
    }


def _row(draws: list[Draw]) -> dict[str, Any]:
    ran = [draw for draw in draws if draw.ran]
    digits = [draw.digits for draw in ran] or [0.0]
    return {
        "cases": len(ran),
        "refused": sum(draw.refusals for draw in draws),
        "disagreements": sum(bool(draw.problems) for draw in ran),
        "median_digits": median(digits),
        "worst_digits": min(digits),
        "share_not_estimable": sum(draw.not_estimable for draw in ran) / max(len(ran), 1),
    }
