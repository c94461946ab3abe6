"""What stays and what moves: the working's sentences, and the table of parts."""

from dataclasses import dataclass

from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import display
from core.money import trimmed
from core.sentences import register
from indexation.rules.results import reported
from indexation.rules.scope import Moved, Part
from indexation.rules.terms import Facts

_SENTENCES = {
    "fixed-price": _("The contract has no rate table, so its value of %(value)s is a fixed price."),
    "accepted": _("By %(on)s, %(amount)s had been accepted. That stays as it is."),
    "ordered": _("By %(on)s, %(amount)s had been ordered. That stays as it is."),
    "line": _("“%(name)s” costs %(price)s, of which %(stays)s is accepted and %(left)s is left."),
    "whole": _("Of the value of %(value)s, that leaves %(left)s."),
    "rest": _("Beside those lines, %(left)s is left of the value of %(value)s."),
    "earlier-prices": _("At the prices that the formula starts from, %(left)s is %(base)s."),
    "moves": _("What is left becomes %(base)s × %(factor)s = %(new_left)s."),
    "same-percent": _("The percentage is the same as last time, so %(left)s stays as it is."),
    "capped": _(
        "The total cap of %(cap_percent)s holds what is left at %(new_left)s. At the first "
        "prices it is %(first)s."
    ),
    "late": _("“%(name)s” was due on %(due_on)s and the supplier is late, so it does not rise."),
    "late-amount": _("The supplier is late with it, so it stays at %(left)s."),
    "late-order": _("The supplier is late with order %(name)s, so its %(amount)s does not rise."),
    "quantities": _(
        "The quantities that are left come to %(left)s at the old rates, and to %(new_left)s at "
        "the new ones."
    ),
    "reserve": _("The other %(left)s of the value is in no indexed line, and stays."),
    "value": _("The new contract value is %(stays)s + %(new_left)s = %(value)s."),
    "no-rate-table": _(
        "The contract has no rates, so its value is recalculated as a fixed price. If it has a "
        "rate table, enter that first."
    ),
    "none-accepted": _(
        "Nothing is on record as accepted, so the whole contract value is recalculated. Record "
        "what was accepted, or state that amount, even if it is 0."
    ),
    "none-accepted-since": _(
        "Nothing is on record as accepted since the last recalculation, so only the %(accepted)s "
        "accepted by then keeps its price."
    ),
    "over-value": _("The lines come to %(excess)s more than the contract's value. Check both."),
    "which-lines": _(
        "%(total)s is given as accepted in all, and the records by line come to %(by_line)s. The "
        "new price depends on which lines were accepted. Record each acceptance with its line, "
        "and delete those for the contract as a whole."
    ),
    "rest-open": _(
        "The contract value is not recalculated: the items move differently, and nothing says "
        "on which of them the %(left)s that is left will be spent. Give each item its quantity "
        "in the estimate, or record the agreed value in an amendment of its own."
    ),
    "first-unknown": _(
        "What is left cannot be priced, because the clause counts from the first prices and an "
        "earlier recalculation was made elsewhere. Enter the first prices, and record that "
        "recalculation as an amendment that settles it instead of in the clause."
    ),
}
_READINGS = {
    "accepted": _(
        "What is accepted before the new prices apply keeps its price, paid or not. A delivered "
        "order counts as accepted."
    ),
    "earlier-prices": _("Earlier recalculations are taken out in the proportion that they added."),
    "total-cap": _("The cap is a share of what is left. What was accepted leaves it no more room."),
    "late": _("The supplier's delay bars a rise, but not a fall."),
    "reserve": _("Only the lines of an estimate follow the index."),
}

register({f"indexation.moves.{code}": text for code, text in _SENTENCES.items()})
register({f"indexation.reading.{code}": text for code, text in _READINGS.items()})


def stays_label(facts: Facts) -> StrOrPromise:
    if facts.scope and facts.scope.by_acceptance:
        return _("already accepted, without VAT")
    return _("already ordered, without VAT")


@dataclass(frozen=True)
class MovedTable:
    """Every column but the first holds numbers. With several parts, the last row is their sum."""

    headings: list[str]
    rows: list[list[str]]


def moved_table(moved: Moved, currency: str = "") -> MovedTable:
    def row(name: str, part: Part) -> list[str]:
        percent = "–" if part.percent is None else display.percent(trimmed(reported(part.percent)))
        stays, left, new_left, price = (
            display.money(amount, currency)
            for amount in (part.stays, part.left, part.new_left, part.new_price)
        )
        held = gettext("%(percent)s, limited") % {"percent": percent}
        return [name, stays, left, held if part.held else percent, new_left, price]

    is_split = len(moved.parts) > 1
    rows = [row(part_name(moved, part), part) for part in moved.parts]
    headings = [
        gettext("Item"),
        gettext("Accepted, stays") if moved.by_acceptance else gettext("Ordered, stays"),
        gettext("Left, before"),
        capfirst(gettext("change applied")),
        gettext("Left, after"),
        gettext("New price"),
    ]
    return MovedTable(headings, [*rows, row(gettext("Total"), moved.total)] if is_split else rows)


def part_name(moved: Moved, part: Part) -> str:
    if not part.name:
        return gettext("The rest of the value") if moved.parts[1:] else gettext("Contract value")
    return f"{part.name} ({part.group})" if part.group not in ("", part.name) else part.name
