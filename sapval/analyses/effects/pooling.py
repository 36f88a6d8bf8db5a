"""Pools an effect method's findings over imputed sets."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sapval.analyses.findings import MEAN_STATS, Finding, adjusted_mean, empty
from sapval.analyses.sample import Sample
from sapval.estimators.inference import NotEstimable, quantile
from sapval.estimators.pooling import PooledEstimate, pool_estimates
from sapval.workers import share

if TYPE_CHECKING:
    from sapval.analyses.effects.comparison import Comparison

FALSE_ALARMS = 1e-5


def pooled_findings(method: "Comparison", samples: Iterator[Sample]) -> Iterator[Finding]:
    assert method.impute
    by_set = [
        {(f.measure, f.group, f.level): f for f in attempted if {*MEAN_STATS} <= f.stats.keys()}
        for attempted in share(partial(map, method.attempt), samples, method.impute.sets)
    ]
    has_failed = not all(any(finding.source for finding in found.values()) for found in by_set)
    for key, first in by_set[0].items():
        if (first.main or not has_failed) and all(key in found for found in by_set):
            yield from _pool(method, first, [found[key] for found in by_set])


def _pool(method: "Comparison", first: Finding, each: list[Finding]) -> Iterator[Finding]:
    pooled: PooledEstimate | NotEstimable
    try:
        if failed := [finding for finding in each if not finding.source]:
            raise NotEstimable(failed[0].reason)
        parts = [(e.value, e.std_error**2, e.df) for f in each if (e := f.source)]
        values, variances, dfs = np.array(parts).T
        pooled = pool_estimates(values, variances, float(dfs.mean()))
    except NotEstimable as failure:
        pooled = failure
    if "p_value" in first.stats:
        measure = None if first.main else first.measure
        yield method.effect(pooled, first.group, first.level, measure, first.unit)
    elif isinstance(pooled, NotEstimable):
        yield replace(first, stats=empty(*MEAN_STATS), reason=pooled.reason, source=None)
    else:
        yield adjusted_mean(first.measure, pooled, first.group, first.unit, first.level)
    if first.main and isinstance(pooled, PooledEstimate):
        error, place = pooled.monte_carlo_error, (first.group, first.level)
        stats = {"proportion_missing_information": pooled.missing_information}
        yield Finding(
            "pooling", stats | {"monte_carlo_error": error}, *place, scale=0.01 * pooled.std_error
        )
        # With nothing imputed, the two estimates differ only as any two fits do.
        floor = method.precision.value * max(pooled.std_error, abs(pooled.value))
        yield Finding(
            "imputation_check",
            {"estimate": pooled.value},
            *place,
            note="R's value for this check comes from its own imputation by mice.",
            scale=max(math.sqrt(2) * error, floor),
            random_errors=quantile(1 - FALSE_ALARMS / 2, len(each) - 1),
        )
