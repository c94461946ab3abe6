"""Passages about the terms that several kinds have."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core import display
from core.money import round_half_up, trimmed
from core.term_fields.rows import rows
from core.terms import Declared, terms_of
from indexation.rules.kinds import rule_of
from indexation.rules.results import Result
from indexation.rules.terms import Facts, Terms
from indexation.wording import formulas
from indexation.wording.kinds.base import Rows

# These have sentences of their own. Any other term is shown by its label, unless at its default.
IN_SENTENCES = {
    *("wait_months", "interval_months", "threshold_percent", "threshold_inclusive"),
    *("share_percent", "cap_percent", "change_decimals", "rate_decimals"),
    *("start_month", "figure_month_number"),
}


def _declared(terms: Terms) -> list[Declared]:
    own = rule_of(terms.kind).columns
    return [declared for name, declared in terms_of(Terms).items() if name in own]


def _labelled(terms: Terms) -> Rows:
    names = [
        one.name
        for one in _declared(terms)
        if one.name not in IN_SENTENCES and getattr(terms, one.name) != one.default
    ]
    return [(capfirst(label), value) for label, value in rows(terms, names)]


def short_percent(terms: Terms, percent: Decimal) -> str:
    """Two decimals, unless they would look like the threshold itself."""
    rounded = round_half_up(percent, 2)
    return display.percent(trimmed(percent if abs(rounded) == terms.threshold_percent else rounded))


def interval(terms: Terms) -> str:
    return ngettext(
        "After a recalculation is signed, the next waits %(months)s month.",
        "After a recalculation is signed, the next waits %(months)s months.",
        terms.interval_months,
    ) % {"months": terms.interval_months}


def limits(terms: Terms) -> Iterator[str]:
    yield from (f"{label}: {value}." for label, value in _labelled(terms))
    if (places := terms.change_decimals) is not None:
        yield ngettext(
            "The percentage is first rounded to %(places)s decimal.",
            "The percentage is first rounded to %(places)s decimals.",
            places,
        ) % {"places": places}
    if terms.share_percent != 100:
        text = _("Only %(percent)s of the change is passed on.")
        yield text % {"percent": display.percent(terms.share_percent)}
    if terms.cap_percent is not None:
        text = _("One recalculation moves the rates by %(percent)s at most.")
        yield text % {"percent": display.percent(terms.cap_percent)}
    if terms.rate_decimals is None:
        yield _("Each new rate keeps the decimals of the old one, at least 2.")
        return
    yield ngettext(
        "New rates are rounded to %(places)s decimal.",
        "New rates are rounded to %(places)s decimals.",
        terms.rate_decimals,
    ) % {"places": terms.rate_decimals}


def limit_rows(terms: Terms, result: Result) -> Rows:
    """What stands between the change and the percentage applied."""
    found = _labelled(terms)
    if terms.share_percent != 100:
        found.append((_("Share of the change passed on"), display.percent(terms.share_percent)))
    if terms.cap_percent is not None:
        found.append((_("Cap on one recalculation"), display.percent(terms.cap_percent)))
    if found:
        assert result.applied_percent is not None
        found.append((capfirst(_("change applied")), display.percent(result.applied_percent)))
    return found


def term_entries(terms: Terms, facts: Facts, *unused: str) -> Iterator[formulas.Entry]:
    """`unused` are terms whose cells no formula would follow."""
    unused += ("wait_months" if facts.previous else "interval_months",)
    yield formulas.heading(_("Terms of the clause"))
    for declared in _declared(terms):
        if declared.name not in unused:
            yield formulas.term_entry(declared, getattr(terms, declared.name))
