"""Shares a sweep's draws among joblib's workers, each with an R of its own."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from sapval.qualification.assessment import Assessor
from sapval.qualification.sweep.draws import Draw, run_draw
from sapval.reference.session import RSession

LARGEST_BATCH = 250  # trials for one R, whose start takes seconds
TIME_LIMIT = 300


@dataclass
class Batch:
    """Draws for one worker, with how its R ran and what it loaded."""

    draws: list[Draw]
    route: dict[str, str] = field(default_factory=dict)
    r_versions: dict[str, str] = field(default_factory=dict)

    def extend(self, other: "Batch") -> None:
        self.draws += other.draws
        self.route |= other.route
        self.r_versions |= other.r_versions


def run_batches(draws: list[Draw], workers: int) -> Iterator[Batch]:
    """In the order of the draws."""
    from joblib import Parallel, delayed, effective_n_jobs

    size = min(LARGEST_BATCH, math.ceil(len(draws) / effective_n_jobs(workers)))
    batches = (Batch(draws[first : first + size]) for first in range(0, len(draws), size))
    return Parallel(workers, return_as="generator", batch_size=1)(map(delayed(_run), batches))


def _run(batch: Batch) -> Batch:
    """A trial that crashes or stalls R is a finding, and the rest go on in a new R."""
    waiting = list(batch.draws)
    while waiting:
        with RSession(TIME_LIMIT) as session:
            assessor = Assessor(session, batch.route, batch.r_versions)
            while waiting and run_draw(waiting.pop(0), assessor):
                pass
    return batch
