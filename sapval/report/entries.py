"""The results regrouped for display: the stats of one measure together."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sapval.certification.comparison import Check
from sapval.printing import NOT_ESTIMABLE
from sapval.results import Key


@dataclass(frozen=True)
class Cell:
    """Text, with the checks of the numbers in it, and remarks that become footnote symbols."""

    text: str = ""
    checks: tuple[Check, ...] = ()
    remarks: tuple[str, ...] = ()
    symbols: str = ""

    def remarking(self, *remarks: str) -> "Cell":
        return Cell(self.text, self.checks, (*self.remarks, *remarks)) if self.text else self

    @property
    def marked(self) -> str:
        return self.text + self.symbols + self.cross

    @property
    def cross(self) -> str:
        return " ✗" * self.disputed

    @cached_property
    def disputed(self) -> bool:
        return any(not check.agrees and check.verdict != "not_compared" for check in self.checks)


@dataclass(frozen=True)
class Entry:
    """The stats of one measure. Its `place` is their key, with no stat."""

    place: Key
    stats: dict[str, Check]

    def printed(self, stat: str) -> str:
        result = self.stats[stat].python
        return result.printed if result else ""

    def value(self, stat: str) -> float:
        result = self.stats[stat].python
        assert result
        return result.value

    def reason(self, stat: str) -> str:
        result = self.stats[stat].python if self.has(stat) else None
        return result.reason if result else ""

    @property
    def is_main(self) -> bool:
        return any(check.python.is_main for check in self.stats.values() if check.python)

    def has(self, *stats: str) -> bool:
        return all(stat in self.stats for stat in stats)

    def cell(self, template: str, *stats: str) -> Cell:
        """Empty if a stat is absent, and NE alone if the first is not estimable."""
        if not self.has(*stats):
            return Cell()
        texts = [self.printed(stat) for stat in stats]
        text = NOT_ESTIMABLE if texts[0] == NOT_ESTIMABLE else template.format(*texts)
        text = "Not reached" if self.reason(stats[0]) == "not_reached" else text
        checks = tuple(self.stats[stat] for stat in stats)
        reasons = tuple(c.python.note for c in checks if c.python and c.python.reason)
        return Cell(text, checks, reasons)

    def with_limits(self, stat: str = "estimate") -> Cell:
        if self.has("conf_low", "conf_high"):
            return self.cell("{} ({} to {})", stat, "conf_low", "conf_high")
        return self.cell("{}", stat)

    def notes(self) -> list[str]:
        results = [check.python for check in self.stats.values() if check.python]
        return list(dict.fromkeys(result.note for result in results if result.note))


def entries_by_analysis(checks: Iterable[Check]) -> dict[str, list[Entry]]:
    stats: dict[Key, dict[str, Check]] = defaultdict(dict)
    for check in checks:
        if check.python:
            stats[Key._make((*check.key[:-1], ""))][check.key.stat] = check
    grouped = defaultdict(list)
    for place, found in stats.items():
        grouped[place.analysis].append(Entry(place, found))
    return grouped


def joined(separator: str, cells: Iterable[Cell]) -> Cell:
    filled = [cell for cell in cells if cell.text]
    checks = tuple(check for cell in filled for check in cell.checks)
    remarks = tuple(remark for cell in filled for remark in cell.remarks)
    return Cell(separator.join(cell.text for cell in filled), checks, remarks)
