"""Lays lines out in columns, and gives each column a header that is true of all its cells."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from sapval.plan.displays import TableLayout
from sapval.plan.schema import OVERALL
from sapval.report.entries import Cell, Entry, joined
from sapval.report.lines.effect_cells import NOT_MODELLED
from sapval.report.lines.line import COMPARISON, P_VALUE, Column, Effect, Line
from sapval.report.table import Row, Table
from sapval.report.wording import ABBREVIATIONS, HEADERS, Labels, heading, words

AFTER_ARMS = (
    *("comparison", "difference", "standardised", "absolute", "relative"),
    *("p", "interaction", "three_way", "holm", "evidence", "non_inferiority"),
)
IN_POINTS = "Differences between percentages are in percentage points."


@dataclass(frozen=True)
class Grid:
    labels: Labels
    layout: TableLayout
    lines: list[Line]
    sizes: dict[str, Entry]
    order: list[str]  # of the groups, where they are not the arms

    def __post_init__(self) -> None:
        """Interaction tests on several scales share a column, unless some line has two."""
        own = [[c for c in line.cells if c.kind == "interaction"] for line in self.lines]
        if len({c for columns in own for c in columns}) > 1 and max(map(len, own)) == 1:
            for line, columns in zip(self.lines, own, strict=True):
                for column in columns:
                    remark = f"Test of the {words(column.group)}."
                    line.cells[Column(column.kind)] = line.cells.pop(column).remarking(remark)

    def table(self) -> Table:
        forms = [line.form for line in self.lines if line.form]
        # A form that is true of every line is said once, in the header.
        is_plain = all(x.form or x.is_heading or not x.label for x in self.lines)
        shared = forms[0] if len(forms) > 2 and len({*forms}) == 1 and is_plain else ""
        stub = ", ".join(filter(None, (self._stub(), shared)))
        header, rows = (
            [
                Cell(stub if stub.startswith("n") else heading(stub)),
                *map(self._header, self.columns),
            ],
            [],
        )
        for line in self.lines:
            cells = [self._cell(line, column) for column in self.columns]
            is_hidden = line.effects and not any(cell.text for cell in cells)
            if not is_hidden:
                label = Cell(line.label if shared else line.text)
                rows.append(Row([label, *cells], line.is_heading, line.indent))
        return Table(header, rows, notes=self._notes())

    @cached_property
    def _filled(self) -> list[Column]:
        return list({c: None for line in self.lines for c, cell in line.cells.items() if cell.text})

    @cached_property
    def _arms(self) -> list[str]:
        arms = self.labels.in_table_order(c.group for c in self._filled if c.kind in ("n", "arm"))
        arms.sort(key=lambda arm: self.order.index(arm) if arm in self.order else len(self.order))
        compares = any(COMPARISON in line.cells for line in self.lines)
        is_hidden = len(arms) > 1 and (compares or "overall" in self.layout.hide)
        return [arm for arm in arms if not (is_hidden and arm == OVERALL)]

    @cached_property
    def columns(self) -> list[Column]:
        by_arm = [Column(kind, arm) for arm in self._arms for kind in ("arm", "arm_ci")]
        rest = [column for kind in AFTER_ARMS for column in self._filled if column.kind == kind]
        columns = [Column("n")] * self._needs_numbers()
        columns += [column for column in (*by_arm, *rest) if column in self._filled]
        compared = {line.cells.get(COMPARISON, Cell()).text for line in self.lines} - {""}
        hidden = {*self.layout.hide, "comparison" * (len(compared) < 2 and len(self._arms) < 3)}
        return [column for column in columns if column.kind not in hidden]

    def _needs_numbers(self) -> bool:
        """Whether some line analyses other than the N in the headers."""
        return any(
            column.group not in self.sizes or cell.text != self.sizes[column.group].printed("n")
            for line in self.lines
            for column, cell in line.cells.items()
            if column.kind == "n"
        )

    def _stub(self) -> str:
        if self.layout.layout == "subgroups":
            return "Subgroup"
        return "Outcome" if any(column.kind == "p" for column in self._filled) else ""

    @cached_property
    def _effects(self) -> list[tuple[Column, Effect]]:
        return list({pair: None for line in self.lines for pair in line.effects.items()})

    @cached_property
    def _families(self) -> dict[bool, set[str]]:
        """By whether the tests are interactions, which the footnotes tell from the others."""
        found = defaultdict(set)
        for line in self.lines:
            for check in line.cells.get(Column("holm"), Cell()).checks:
                is_interaction = check.key.measure.startswith("interaction")
                found[is_interaction].add(self.labels.family(check.key))
        return found

    def _held(self, column: Column, part: str) -> list[str]:
        """The measures or intervals among the column's effects."""
        return list({getattr(effect, part): None for own, effect in self._effects if own == column})

    def _header(self, column: Column) -> Cell:
        kind, group = column
        if kind == "n":
            return Cell(f"{HEADERS[kind]}, {' / '.join(self._arms)}")
        if kind == "arm":
            size = self.sizes[group].cell("(N = {})", "n") if group in self.sizes else Cell()
            return joined(" ", (Cell(group), size))
        if kind == "arm_ci":
            return Cell(f"{group}, % (95% CI)")
        if measures := self._held(column, "measure"):
            name = heading(measures[0]) if len(measures) == 1 else HEADERS[kind]
            return Cell(f"{name} ({self._held(column, 'interval')[0]})")
        is_alone = kind != "difference" and sum(other.kind == kind for other in self.columns) == 1
        scale = group
        if kind in ("interaction", "three_way"):
            scale = words(group)
            is_alone &= not {Column("absolute"), Column("relative")} <= {*self.columns}
        return Cell(HEADERS[kind] if is_alone or not scale else f"{HEADERS[kind]}, {scale}")

    def _cell(self, line: Line, column: Column) -> Cell:
        if column.kind == "n":
            return joined(" / ", (line.cells.get(Column("n", arm), Cell()) for arm in self._arms))
        cell, effect = line.cells.get(column, Cell()), line.effects.get(column)
        for key in [check.key for check in cell.checks if column.kind == "holm"]:
            if len(self._families[key.measure.startswith("interaction")]) > 1:
                cell = cell.remarking(f"In the family '{self.labels.family(key)}'.")
        if effect and effect.interval != self._held(column, "interval")[0]:
            cell = cell.remarking(f"{heading(effect.interval)}.")
        if effect and len(self._held(column, "measure")) > 1 and cell.text != NOT_MODELLED:
            cell = joined(
                " ", (Cell(ABBREVIATIONS.get(effect.measure, heading(effect.measure))), cell)
            )
        return cell

    def _what_is_tested(self) -> list[str]:
        """Beside two effects, a p-value that has no remark of its own is the main one's."""
        tested = {
            words(effect.measure): None
            for line in self.lines
            if len(line.effects) > 1 and P_VALUE in line.cells and not line.cells[P_VALUE].remarks
            for effect in line.effects.values()
            if effect.is_main
        }
        named = " or ".join(tested)
        return [f"Beside two effects, p is that of the model's own: the {named}."] * bool(tested)

    def _notes(self) -> list[str]:
        held = [self._held(column, "measure") for column in self.columns]
        tagged = [
            m for measures in held if len(measures) > 1 for m in measures if m in ABBREVIATIONS
        ]
        notes = [f"{ABBREVIATIONS[measure]}: {words(measure)}." for measure in tagged]
        compared = {
            x.cells[COMPARISON].text for x in self.lines if x.effects and COMPARISON in x.cells
        }
        if any(held) and len(compared) == 1 and COMPARISON not in self.columns:
            notes.append(f"Effects are {compared.pop()}.")
        notes += self._what_is_tested() if P_VALUE in self.columns else []
        in_points = any({"risk_difference", "survival_difference"} & {*m} for m in held)
        in_points |= any(column.kind == "difference" for column in self.columns)
        return notes + [IN_POINTS] * in_points
