"""The `bootstrap` key of any effect."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from sapval.analyses.findings import MEAN_STATS, Finding, empty
from sapval.analyses.method import Seed
from sapval.analyses.sample import Sample
from sapval.estimators.bootstrap import (
    Interval,
    draw_resamples,
    leave_one_out,
    summarise_replicates,
)
from sapval.estimators.inference import NotEstimable
from sapval.plan.fields import Keys
from sapval.workers import share

if TYPE_CHECKING:
    from sapval.analyses.effects.comparison import Comparison


class Bootstrap(Keys):
    resamples: int = Field(2000, ge=20, le=100_000)
    interval: Interval = "percentile"
    seed: Seed = 1

    def describe(self) -> str:
        kind = "BCa" if self.interval == "bca" else "percentile"
        return f"Bootstrap {kind} limits: {self.resamples:,} resamples by arm, seed {self.seed}."

    def findings(
        self, method: "Comparison", sample: Sample, effects: list[Finding]
    ) -> Iterator[Finding]:
        """`effects` are the main effects that were estimable on the whole sample."""
        lenient = replace(sample, in_subgroup=True)

        def estimates(selections: Iterable[np.ndarray], count: int) -> np.ndarray:
            values = share(partial(method.main_values, lenient), selections, count)
            return np.array(
                [[v.get((e.group, e.level), math.nan) for e in effects] for v in values]
            )

        resamples, size = draw_resamples(sample.arm, self.resamples, self.seed), len(sample)
        replicates = estimates(resamples, self.resamples)
        left_out = estimates(leave_one_out(size), size) if self.interval == "bca" else None
        for position, effect in enumerate(effects):
            assert effect.source
            failed = int(np.isnan(replicates[:, position]).sum())
            stats, reason = {**empty(*MEAN_STATS), "estimate": effect.stats["estimate"]}, ""
            try:
                estimate = summarise_replicates(
                    effect.source.value,
                    replicates[:, position],
                    None if left_out is None else left_out[:, position],
                    sample.arm,
                )
                stats["std_error"] = estimate.std_error
                stats |= method.interval(estimate, effect.unit)
            except NotEstimable as failure:
                reason = failure.reason
            stats |= {"n_resamples": self.resamples - failed, "n_failed": failed}
            measure = f"bootstrap_{effect.measure}"
            scale = 1e-4 * max(effect.source.std_error, abs(effect.source.value))
            yield Finding(
                measure, stats, effect.group, effect.level, effect.unit, reason=reason, scale=scale
            )
