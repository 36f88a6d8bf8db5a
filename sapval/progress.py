"""How a job says which step it has reached."""

from collections.abc import Callable

Progress = Callable[[str], None]


def silent(_: str) -> None:
    """The default progress report."""
