"""Makes a failing case small enough to study."""

import math
from collections.abc import Callable
from typing import TypeVar

MOST_TRIES = 60
Failure = TypeVar("Failure")


def shrink(items: list[int], failure_of: Callable[[list[int]], Failure | None]) -> Failure | None:
    """Leaves out ever shorter runs of items wherever a failure stays, and gives the last one."""
    length, start, smallest = math.ceil(len(items) / 2), 0, None
    for _ in range(MOST_TRIES):
        if start >= len(items):
            if length == 1:
                break
            length, start = math.ceil(length / 2), 0
        rest = items[:start] + items[start + length :]
        if rest and (failure := failure_of(rest)):
            items, smallest = rest, failure
        else:
            start += length
    return smallest
