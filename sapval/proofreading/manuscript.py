"""The tables of a Word document, as text."""

import io
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sapval.errors import InputError, Problem
from sapval.files import read_bytes
from sapval.limits import check_unpacked

MOST_SPAN = 64
W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
SPACES = {f"{W}tab": " ", f"{W}br": " ", f"{W}noBreakHyphen": "-"}


@dataclass(frozen=True)
class TypedTable:
    """`caption` holds the two paragraphs above. A merged cell's text is in its first column."""

    caption: list[str]
    rows: list[list[str]]


def read_manuscript(path: Path) -> list[TypedTable]:
    import docx

    content = io.BytesIO(read_bytes(path, "Give the path of a .docx file."))
    try:
        with zipfile.ZipFile(content) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
        check_unpacked(str(path), size, "Remove its pictures.")
        body = docx.Document(content).element.body
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, SyntaxError):
        cause = "This is not a Word document, or it is damaged."
        raise InputError(Problem(str(path), cause, "Save it as .docx.")) from None
    tables, above = [], list[str]()
    for element in body.iter(f"{W}p", f"{W}tbl"):
        if element.tag == f"{W}tbl":
            rows = [_row(row) for row in element.iter(f"{W}tr") if _table_of(row) is element]
            tables.append(TypedTable(above[:-3:-1], rows))
            above = []
        elif _table_of(element) is None and (text := _text(element)):
            above.append(text)
    if not tables:
        raise InputError(Problem(str(path), "It has no tables.", "Use Word tables, not pictures."))
    return tables


def _table_of(element: Any) -> Any:
    return next(element.iterancestors(f"{W}tbl"), None)


def _row(row: Any) -> list[str]:
    if row.find(f"{W}trPr/{W}del") is not None:
        return []
    texts = [""] * _count(row.find(f"{W}trPr/{W}gridBefore"), 0)
    for cell in (cell for cell in row.iter(f"{W}tc") if _table_of(cell) is _table_of(row)):
        own = (p for p in cell.iter(f"{W}p") if _table_of(p) is _table_of(row))
        span = _count(cell.find(f"{W}tcPr/{W}gridSpan"), 1)
        texts += [" ".join(map(_text, own)).strip(), *[""] * (span - 1)]
    return texts


def _count(setting: Any, default: int) -> int:
    given = "" if setting is None else setting.get(f"{W}val", "")
    return min(int(given), MOST_SPAN) if given.isdecimal() else default


def _text(paragraph: Any) -> str:
    """With tracked changes accepted, and without superscript footnote marks."""
    parts = []
    for run in paragraph.iter(f"{W}r"):
        is_raised = run.find(f"{W}rPr/{W}vertAlign[@{W}val='superscript']") is not None
        if not is_raised and run.getparent().tag != f"{W}moveFrom":
            parts += [(p.text or "") if p.tag == f"{W}t" else SPACES.get(p.tag, "") for p in run]
    return "".join(parts).strip()
