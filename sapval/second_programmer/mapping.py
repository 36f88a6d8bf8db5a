"""The mapping: how the other table names things, what is in scope, and the tolerances."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import PlainValidator, ValidationError

from sapval.errors import InputError, Problem
from sapval.files import decode, read_bytes, sha256
from sapval.plan.document import Document
from sapval.plan.fields import Keys, Names
from sapval.second_programmer.rules import ANY_STAT, Rule

MappingSource: TypeAlias = str | Path | Mapping[str, Any] | None
Tolerances: TypeAlias = str | float | Mapping[str, str | float] | None


class TableMapping(Keys):
    layout: Literal["cards"] | None = None
    read_a: dict[str, Any] = {}
    read_b: dict[str, Any] = {}
    key: Names = []
    columns: dict[str, str] = {}
    constants: dict[str, str] = {}
    labels: dict[str, dict[str, str | None]] = {}
    percent: Names = []
    only: dict[str, Names] = {}
    ignore: dict[str, Names] = {}
    tolerance: dict[str, Annotated[Rule, PlainValidator(Rule.of)]] = {}

    def scope(self) -> list[str]:
        return [
            f"{word} {column} = {', '.join(labels)}"
            for word, chosen in (("only", self.only), ("not", self.ignore))
            for column, labels in chosen.items()
        ]


def load_mapping(
    source: MappingSource, tolerance: Tolerances = None, **given: Any
) -> tuple[TableMapping, dict[str, str] | None]:
    """With the file's name and hash, if it is one. Options `given` in the call win."""
    keys, document, file = {"layout": "cards"} if source == "cards" else source or {}, None, None
    if not isinstance(keys, Mapping):
        path = Path(keys)
        content = read_bytes(path, "Give --map a YAML file, or `cards`.")
        text = decode(content, path.name)[0]
        if ":" not in text:
            cause, remedy = "This is no mapping.", "Give keys such as `columns: {TRT: group}`."
            raise InputError(Problem(path.name, cause, remedy))
        document = Document(text, path.name)
        keys = document.root
        file = {"file": path.name, "sha256": sha256(content)}
    chosen = {key: value for key, value in (*keys.items(), *given.items()) if value}
    chosen["tolerance"] = _by_stat(keys.get("tolerance")) | _by_stat(tolerance)
    try:
        return TableMapping.model_validate(chosen), file
    except ValidationError as failure:
        problems = (
            Problem(
                document.place(error["loc"]) if document else ".".join(map(str, error["loc"])),
                error["msg"],
            )
            for error in failure.errors()
        )
        raise InputError(*problems) from None


def _by_stat(given: Any) -> dict[str, Any]:
    return {} if given is None else dict(given) if isinstance(given, Mapping) else {ANY_STAT: given}
