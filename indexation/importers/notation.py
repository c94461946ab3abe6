"""A formula's lists, each written in one cell.

components   40% lt-cpi; Wages: 20% lt-wage [earlier_months=3]
groups       Materials = 100% lt-construction-materials | Wages = 100% lt-wage
tiers        3% = 50%; 10% = 100%
step         5% = 2%
"""

import re
from collections.abc import Callable
from dataclasses import astuple, dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import display
from core.money import trimmed
from core.tables import TextColumn
from core.tables.cells import Cell, quoted
from core.tables.problems import BadCell
from core.term_fields.columns import column
from core.term_fields.shares import read_share
from core.terms import terms_of
from indexation.rules.formula.terms import MOST_COMPONENTS, Component, Group, Tier, WholeStep

_WEIGHT = r"(?P<weight>[0-9.,]+(?: ?%| proc\.)?)"
_NAME, _EXTRAS = r"(?:(?P<name>[^:%]*): ?)?", r"(?: ?\[(?P<extras>[^\[\]]*)\])?"
_COMPONENTS = (
    re.compile(rf"{_NAME}{_WEIGHT}(?:(?<=%) ?| )(?:[x×*] )?(?P<series>[^\[\]]+?){_EXTRAS}"),
    re.compile(rf"{_NAME}(?P<series>[^\[\]%]+?) {_WEIGHT}{_EXTRAS}"),
)
_EXTRA_TERMS = ("earlier_months", "start")


def _entries(text: str, separator: str) -> list[str]:
    found = [tidy for one in re.split(separator, text) if (tidy := " ".join(one.split()))]
    if len(found) > MOST_COMPONENTS:
        raise BadCell(_("Enter at most %(most)s rows.") % {"most": MOST_COMPONENTS})
    return found


def _unreadable(entry: str, example: str) -> BadCell:
    text = _("“%(value)s” cannot be read. Write it as: %(example)s")
    return BadCell(text % {"value": quoted(entry), "example": example})


def _value(cls: type, name: str, text: str) -> Any:
    return column(terms_of(cls)[name]).read(text.strip())


def _weight(text: str) -> Decimal:
    try:
        return read_share(text, terms_of(Component)["weight"].term.decimals)
    except ValidationError as error:
        raise BadCell(f"{quoted(text)}: {error.messages[0]}") from None


def _component(entry: str) -> Component:
    found = next(filter(None, (pattern.fullmatch(entry) for pattern in _COMPONENTS)), None)
    if found is None or "%" in found["series"].replace("(%)", ""):
        raise _unreadable(entry, "40% lt-cpi; 20% lt-wage")
    extras = {}
    for extra in re.split(r",? (?=[a-z_]+ ?=)", found["extras"]) if found["extras"] else ():
        name, _equals, value = (one.strip() for one in extra.partition("="))
        if name not in _EXTRA_TERMS or name in extras or not value:
            raise _unreadable(entry, "40% lt-cpi [earlier_months=2]")
        extras[name] = _value(Component, name, value)
    return Component(
        name=_value(Component, "name", found["name"] or ""),
        series=found["series"],
        weight=_weight(found["weight"]),
        **{name: value for name, value in extras.items() if value is not None},
    )


def components(text: str) -> tuple[Component, ...]:
    """Each series as it is written, by its code or its name."""
    return tuple(map(_component, _entries(text, r"[;\n]| \+ ")))


def groups(text: str) -> tuple[Group, ...]:
    found = []
    for entry in _entries(text, r"[|\n]"):
        name, equals, formula = entry.partition("=")
        if not (equals and name.strip()) or "[" in name:
            raise _unreadable(entry, "A = 100% lt-cpi | B = 80% lt-wage")
        found.append(Group(name=_value(Group, "name", name), components=components(formula)))
    return tuple(found)


def _pair(cls: type, entry: str, example: str) -> Any:
    """Two percentages. Each needs its sign, or 0.5 might be meant as a half."""
    sides = [side.strip() for side in re.split("=|→|->|:", entry)]
    if len(sides) != 2 or not all(side.endswith("%") for side in sides):
        raise _unreadable(entry, example)
    named = zip(terms_of(cls), sides, strict=True)
    return cls(**{name: _value(cls, name, side) for name, side in named})


def tiers(text: str) -> tuple[Tier, ...]:
    return tuple(_pair(Tier, one, "3% = 50%; 10% = 100%") for one in _entries(text, r"[;\n]"))


def whole_step(text: str) -> WholeStep:
    found: WholeStep = _pair(WholeStep, text, "5% = 2%")
    return found


def _written(value: object) -> str:
    match value:
        case Component():
            share = display.percent(trimmed(value.weight * 100))
            declared = terms_of(Component)
            extras = [
                f"{name}={given}"
                for name in _EXTRA_TERMS
                if (given := getattr(value, name)) != declared[name].default
            ]
            name = f"{value.name}: " if value.name else ""
            return f"{name}{share} {value.series}" + (f" [{', '.join(extras)}]" if extras else "")
        case Group():
            return f"{value.name} = {_written(value.components)}"
        case Tier() | WholeStep():
            return " = ".join(map(display.percent, astuple(value)))
        case (Group(), *_others):
            return " | ".join(map(_written, value))
        case tuple():
            return "; ".join(map(_written, value))
    return str(value)


@dataclass(frozen=True, eq=False, kw_only=True)
class NotationColumn(TextColumn):
    """Gives what `parse` makes of the text."""

    parse: Callable[[str], object]
    max_length: int = 4000

    def is_empty(self, cell: Cell) -> bool:
        return cell in ("", "-", "–", "—")

    def written(self, value: Any) -> str:
        return _written(value)

    def convert(self, cell: Cell, convention: str) -> Any:
        return self.parse(super().convert(cell, convention))
