"""Pairs the rows and columns of a typed table with a certified table's, by their labels alone."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from sapval.proofreading.labels import SIZE, likeness, mentions, only_best
from sapval.proofreading.manuscript import TypedTable
from sapval.proofreading.numbers import numbers_in, plain

Stored = dict[str, Any]  # a table, row or cell of tables.json
MOST_HEADER_ROWS = 3


@dataclass(frozen=True)
class Pairing:
    """A typed table, read as if it were made from one certified table."""

    typed: TypedTable
    stored: Stored

    @property
    def source(self) -> str:
        return ", ".join(filter(None, (self.stored["title"], self.stored["caption"])))

    @cached_property
    def header_rows(self) -> int:
        """The first row, and any below it that have column names but no results."""
        rows, count = self.typed.rows, 1
        for above, row in pairwise(rows[:MOST_HEADER_ROWS]):
            cells = [SIZE.sub("", plain(text).casefold()) for text in row[1:]]
            is_continued = any(cells) and (not row[0] or not all(above[1:]))
            if not is_continued or any(map(numbers_in, cells)) or "NE" in row:
                break
            count += 1
        return count

    @cached_property
    def header(self) -> list[str]:
        top = self.typed.rows[: self.header_rows]
        width = max(map(len, self.typed.rows), default=0)
        return [" ".join(row[i] for row in top if i < len(row)).strip() for i in range(width)]

    @cached_property
    def columns(self) -> dict[int, int]:
        """Each typed column's certified one. Of two with a claim, the better keeps it."""
        names = [cell["text"] for cell in self.stored["header"]]
        scores = [
            [likeness(text, name) if text else 0 for name in names[1:]] for text in self.header[1:]
        ]
        return {
            position + 1: best + 1
            for position, row in enumerate(scores)
            if (best := only_best(row)) is not None and row[best] == max(s[best] for s in scores)
        }

    @cached_property
    def label_columns(self) -> dict[int, int]:
        def is_label(column: int) -> bool:
            return (
                column < self.stored["stubs"]
                or self.stored["header"][column]["text"] == "Comparison"
            )

        return {0: 0} | {ours: theirs for ours, theirs in self.columns.items() if is_label(theirs)}

    @cached_property
    def rows(self) -> dict[int, Stored]:
        """Each typed row's certified one. Like labels are told apart by the rows above them."""
        found, above, stored = dict[int, Stored](), list[str](), self.stored["rows"]
        labels, parents = _labels_and_parents(stored)
        for position, row in list(enumerate(self.typed.rows))[self.header_rows :]:
            if not row:
                continue
            label = row[0] or (above[-1] if above else "")
            scores = [
                self._likeness(label, row, *pair) for pair in zip(labels, stored, strict=True)
            ]
            best = max(scores, default=0)
            tied = [i for i, score in enumerate(scores) if best and score == best]
            if len(tied) > 1:
                nearness = [_nearness(parents[i], above) for i in tied]
                tied = [i for i, near in zip(tied, nearness, strict=True) if near == min(nearness)]
            # Rows that nothing tells apart are taken in their order.
            unused = [i for i in tied if not any(stored[i] is used for used in found.values())]
            if len(tied) == 1 or (unused and len({tuple(parents[i]) for i in tied}) == 1):
                found[position] = stored[(unused or tied)[0]]
            above.append(label)
        return found

    def _likeness(self, label: str, row: list[str], own_label: str, stored: Stored) -> float:
        score = likeness(label, own_label)
        for ours, theirs in list(self.label_columns.items())[1:] if score else []:
            texts = [cell["text"] for cell in stored["cells"]]
            score *= likeness(_at(row, ours), _at(texts, theirs))
        return score

    @property
    def caption_likeness(self) -> tuple[bool, bool]:
        """Whether the typed caption names the population, and the title."""
        text = " ".join(self.typed.caption)
        return mentions(text, self.stored["caption"]), mentions(text, self.stored["title"])


def _at(texts: list[str], position: int) -> str:
    return texts[position] if position < len(texts) else ""


def _labels_and_parents(rows: list[Stored]) -> tuple[list[str], list[list[str]]]:
    """A row with no label continues the one above. Parents come nearest first."""
    labels, parents, stack = list[str](), [], list[tuple[int, str]]()
    for row in rows:
        labels.append(row["cells"][0]["text"] or (labels[-1] if labels else ""))
        stack = [(depth, label) for depth, label in stack if depth < row["depth"]]
        parents.append([label for _, label in reversed(stack)])
        stack.append((row["depth"], labels[-1]))
    return labels, parents


def _nearness(parents: list[str], above: list[str]) -> list[tuple[float, float]]:
    """How far up the typed table each parent's likest label is, then how unlike it is."""
    found: list[tuple[float, float]] = []
    for parent in parents:
        scores = [likeness(label, parent) for label in reversed(above)]
        best = max(scores, default=0)
        found.append((scores.index(best) if best else math.inf, -best))
    return found or [(math.inf, 0)]
