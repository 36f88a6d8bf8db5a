"""What a release offered, every later one must. A release adds a record; none is rewritten."""

from pathlib import Path

import pytest

from tests.released.surface import from_record, surface

RECORDS = sorted(Path(__file__).parent.glob("surface-*.txt"))


def breaches(released, today):
    for owner, words in released.items():
        now = today.get(owner, [])
        offered = {word.rstrip("!") for word in now}
        offered |= {word.partition(":")[2] for word in offered}  # by name, and now by position too
        yield from (f"{owner} lost {word}" for word in words if word.rstrip("!") not in offered)
        yield from (f"{owner} needs {word}" for word in now if "!" in word and word not in words)


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.stem)
def test_nothing_released_is_gone_and_nothing_more_is_required(record):
    assert list(breaches(from_record(record.read_text("utf-8")), surface())) == []


@pytest.mark.parametrize(
    ("today", "found"),
    [
        ("1:plan 2:data 3:out more", []),
        ("1:plan! 2:data", ["run lost out"]),
        ("1:plan! 2:out 3:data", ["run lost 2:data"]),
        ("1:plan! 2:data out!", ["run needs out!"]),
        ("1:plan! 2:data out more!", ["run needs more!"]),
    ],
)
def test_only_additions_pass(today, found):
    assert list(breaches({"run": ["1:plan!", "2:data", "out"]}, {"run": today.split()})) == found
