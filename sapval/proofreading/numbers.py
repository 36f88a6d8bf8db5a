"""The numbers in a cell as people type them, and whether they state a certified value."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import combinations

from sapval.printing import round_half_away

MOST_NUMBERS = 12
DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
FOOTNOTE_MARKS = dict.fromkeys(map(ord, "*†‡§¶‖"), "")
LEVEL = re.compile(r"[0-9.]+ ?% ?(ci|confidence|cri)\b", re.IGNORECASE)
NUMBER = re.compile(
    r"""(?P<bound>[<>≤≥])?\s*(?P<sign>-\s?)?
    (?P<digits>∞|inf\b|(?:\d{1,3}(?:,\d{3})+(?![\d,])|\d+)(?:\.\d+)?(?:e[-+]\d{1,3})?|\.\d+)
    (?P<percent>\s?%)?""",
    re.VERBOSE | re.ASCII | re.IGNORECASE,
)


@dataclass(frozen=True)
class Typed:
    text: str
    number: Decimal
    bound: str
    is_percent: bool


@dataclass(frozen=True)
class Certified:
    """`value` is on the scale printed, so 9.15 for 9.2%."""

    printed: Typed
    value: float

    def is_stated_by(self, typed: Typed) -> bool:
        if typed.bound:
            limit = float(typed.number)
            return {"<": self.value < limit, ">": self.value > limit}.get(
                typed.bound, self.value <= limit if typed.bound == "≤" else self.value >= limit
            )
        if not typed.number.is_finite() or not math.isfinite(self.value):
            return float(typed.number) == self.value
        if typed.text.replace(",", "") == self.printed.text:  # a huge one is printed rounded
            return True
        # From the full value: rounding the printed one again would turn 0.146, as 0.15, into 0.2.
        decimals = min(-int(typed.number.as_tuple().exponent), 15)
        values = [self.value]
        if self.printed.is_percent and not typed.is_percent and decimals >= 2:
            values.append(self.value / 100)
        elif typed.is_percent and not self.printed.is_percent:
            return False
        return any(round_half_away(value, decimals) == typed.number for value in values)


@lru_cache(maxsize=50_000)
def plain(text: str) -> str:
    text = re.sub(r"(?<=\d)[\u2009\u202f](?=\d{3})|[⁰¹²³⁴-⁹](?<=[\d)%].)", "", text)
    text = unicodedata.normalize("NFKC", text).translate(DASHES | FOOTNOTE_MARKS)
    return re.sub(r"(?<=\d)[·∙](?=\d)", ".", text).replace("+/-", "±").strip()


@lru_cache(maxsize=50_000)
def numbers_in(text: str) -> tuple[Typed, ...]:
    text, found = LEVEL.sub(" ", plain(text)), []
    for match in NUMBER.finditer(text):
        before, sign = (
            text[: match.start("sign" if match["sign"] else "digits")],
            match["sign"] or "",
        )
        # After a number a dash joins a range, unless it is set off and touches the next number.
        follows_number = bool(re.search(r"[\d%∞]\s*$", before))
        is_minus = bool(sign) and (not follows_number or (before.endswith(" ") and sign == "-"))
        digits = "Infinity" if match["digits"].lower() in ("∞", "inf") else match["digits"]
        shown = (
            f"{match['bound'] or ''}{'-' * is_minus}{match['digits']}{'%' * bool(match['percent'])}"
        )
        number = Decimal("-" * is_minus + digits.replace(",", ""))
        found.append(Typed(shown, number, match["bound"] or "", bool(match["percent"])))
    return tuple(found)


def certified_numbers(text: str, known: Sequence[Sequence[str]]) -> list[Certified]:
    """Each number of a certified cell; `known` pairs printed texts with their full values."""
    left, found = [(printed, float(value)) for printed, value in known], []
    for typed in numbers_in(text):
        pair = next((pair for pair in left if pair[0] == typed.text), None)
        if pair:
            left.remove(pair)
        value = pair[1] * (100 if typed.is_percent else 1) if pair else float(typed.number)
        found.append(Certified(typed, value))
    return found


def pair_up(
    typed: Sequence[Typed], certified: Sequence[Certified]
) -> Iterator[tuple[Typed, Certified | None]]:
    """In order. A cell may leave numbers out, but leads with the first or its percentage."""
    chosen = certified
    if 0 < len(typed) < len(certified) <= MOST_NUMBERS:
        first_percent = next((i for i, c in enumerate(certified) if c.printed.is_percent), 0)
        options = [
            [certified[i] for i in positions]
            for positions in combinations(range(len(certified)), len(typed))
            if positions[0] == 0
            or (positions[0] == first_percent and (typed[0].is_percent or "." in typed[0].text))
        ]

        def fit(option: Sequence[Certified]) -> tuple[int, int]:
            pairs = list(zip(option, typed, strict=True))
            alike = sum(("." in known.printed.text) == ("." in own.text) for known, own in pairs)
            return sum(known.is_stated_by(own) for known, own in pairs), alike

        chosen = max(options, key=fit)
    for position, number in enumerate(typed):
        yield number, chosen[position] if position < len(chosen) else None
