"""The workbook's sheet of what stays and what moves: `rules.value` once more, as formulas."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.utils.translation import gettext as _

from core.documents.spreadsheets import Formula
from core.money import round_half_up, trimmed
from indexation.rules.scope import Line, Moved, Open, Part, Rises, Scope
from indexation.rules.terms import Facts
from indexation.wording import formulas
from indexation.wording.formula_sheet.cells import RATIO_NOISE, cell, down, unless_blank, up
from indexation.wording.moved import part_name

NEW_PRICE, DIFFERENCE = "G", "I"
_DOUBLE_PLACES = 16


def headings(moved: Moved) -> list[str]:
    """Columns A to O."""
    return [
        _("Item"),
        _("Price before"),
        _("Accepted, stays") if moved.by_acceptance else _("Ordered, stays"),
        _("Left, before"),
        _("Quantity left"),
        _("Left, after"),
        _("New price"),
        _("As stated"),
        _("Difference"),
        _("Factor"),
        _("To starting prices, ×"),
        _("To first prices, ×"),
        _("Before the limits"),
        _("Within the total cap"),
        _("The supplier is late"),
    ]


def _ratio(value: Fraction) -> Decimal:
    return trimmed(round_half_up(value, _DOUBLE_PLACES))


@dataclass(frozen=True)
class PriceSheet:
    facts: Facts
    scope: Scope
    moved: Moved
    groups: Sequence[str]  # those with formulas of their own
    keys: Collection[str]  # of the first sheet's cells, which not every clause has
    rates_title: str

    def _lines(self) -> list[Line | None]:
        """Beside each part. The rest of the value has none."""
        named = sum(part.item_id is not None for part in self.moved.parts)
        lines: list[Line | None] = [*self.scope.lines, *self.scope.late_orders]
        return [*lines[len(lines) - named :], None][: len(self.moved.parts)]

    def lump_sum_rows(self) -> dict[int, int]:
        """By their place among the rates."""
        return {
            line.place: row
            for row, line in enumerate(self._lines(), start=2)
            if line and line.quantity is None and line.place is not None
        }

    def _is_late(self, line: Line) -> bool:
        return any(late.place == line.place for late in self.scope.late)

    def _rest(self) -> Open:
        """It moves only where all that it may be spent on moves alike, so any one will do."""
        if self.scope.is_fixed_price:
            return Open("", False)
        indexed = (line for line in self.scope.lines if line.place is not None)
        return [*self.scope.open_groups, *(Open(one.group, self._is_late(one)) for one in indexed)][
            0
        ]

    def rows(self) -> Iterator[list[object]]:
        for row, (part, line) in enumerate(zip(self.moved.parts, self._lines(), strict=True), 2):
            before: list[object] = [part.old_price, part.stays, Formula(f"ROUND(B{row}-C{row},2)")]
            if part.quantity is not None:
                before = [Formula(f"C{row}+D{row}"), part.stays, part.left]
            new, working = self._new_left(row, part, line)
            yield [
                part_name(self.moved, part),
                *before,
                part.quantity and trimmed(part.quantity),
                Formula(f"IF({formulas.holds('eligible')},{new},D{row})"),
                Formula(f"ROUND(C{row}+F{row},2)"),
                part.new_price,
                Formula(f"ROUND(G{row}-H{row},2)"),
                *working,
            ]

    def _new_left(self, row: int, part: Part, line: Line | None) -> tuple[str, list[object]]:
        if part.percent is None:
            return f"D{row}", []
        if line is None:
            return self._amount(row, self._rest(), self.scope.rises)
        if line.quantity is None:
            return self._amount(row, Open(line.group, self._is_late(line)), line.rises)
        assert line.place is not None
        rate = f"'{self.rates_title}'!F{line.place + 2}"
        if line.most_rate is not None:
            rate = f"MIN({rate},{line.most_rate:f})"
        new = formulas.rounded(f"E{row}*{rate}", "2")
        return f"IF({rate}='{self.rates_title}'!D{line.place + 2},D{row},{new})", []

    def _amount(self, row: int, way: Open, rises: Rises) -> tuple[str, list[object]]:
        base, first = (formulas.rounded(f"D{row}*{column}{row}", "2") for column in "KL")
        free = formulas.rounded(f"{base}*J{row}", "2")
        last = (self.facts.carried.applied if self.facts.carried else None) or {}
        if rises.to_base != 1:
            same = [f"ROUND(J{row}*K{row}-1,{RATIO_NOISE})=0"]
            if (was := last.get(way.group, last.get(""))) is not None:
                same.append(f"ROUND(J{row}-{_ratio(1 + was / 100):f},{RATIO_NOISE})=0")
            free = f"IF(OR({','.join(same)}),D{row},{free})"
        number = self.groups.index(way.group) + 1 if way.group in self.groups else 0
        if f"held_{number}" in self.keys:
            gap = f"ROUND({{applied_{number}}}-{{held_{number}}},{formulas.PERCENT_NOISE})"
            free = f"IF(AND({formulas.holds('bars_rise')},{gap}=0),D{row},{free})"
        is_late: object = formulas.answer(way.is_late)
        if "bars_rise" in self.keys and not way.is_late:
            is_late = Formula(cell("bars_rise"))
        capped = f"M{row}"
        if "total_cap_percent" in self.keys:
            least = up(f"{first}*(1-{{total_cap_percent}}/100)", "2")
            most = down(f"{first}*(1+{{total_cap_percent}}/100)", "2")
            capped = unless_blank("total_cap_percent", f"MAX({least},MIN({most},M{row}))", capped)
        new = f'IF(O{row}="{formulas.answer(True)}",MIN(N{row},D{row}),N{row})'
        return new, [
            Formula(cell(formulas.factor_key(self.groups, way.group)), 10),
            _ratio(rises.to_base),
            _ratio(rises.to_first),
            Formula(free),
            Formula(capped),
            is_late,
        ]
