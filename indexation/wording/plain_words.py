"""A clause said back in sentences, to be held against the contract's own text."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core import display
from indexation.models import Clause
from indexation.rules.terms import Terms


def plain_words(clause: Clause) -> list[str]:
    terms = clause.terms
    own = _ratio(clause, terms) if clause.is_ratio else _excess(clause, terms)
    applies = (
        _("The new rates apply to orders placed after the amendment is signed.")
        if clause.is_ratio
        else _("The new rates apply to deliveries from the day the amendment takes effect.")
    )
    return [*_waits(clause), *own, *_limits(terms), applies, *_history(clause)]


def _waits(clause: Clause) -> Iterator[str]:
    months = clause.wait_months
    if clause.is_ratio:
        first = ngettext(
            "Either party may ask from %(months)s month after the contract is concluded.",
            "Either party may ask from %(months)s months after the contract is concluded.",
            months,
        )
    else:
        first = ngettext(
            "Either party may ask from %(months)s month after the contract enters into force.",
            "Either party may ask from %(months)s months after the contract enters into force.",
            months,
        )
    yield first % {"months": months}
    yield ngettext(
        "After a recalculation is signed, the next waits %(months)s month.",
        "After a recalculation is signed, the next waits %(months)s months.",
        clause.interval_months,
    ) % {"months": clause.interval_months}


def _ratio(clause: Clause, terms: Terms) -> Iterator[str]:
    if terms.threshold_inclusive:
        text = _("“%(series)s” must have risen or fallen by %(percent)s or more.")
    else:
        text = _("“%(series)s” must have risen or fallen by more than %(percent)s.")
    yield text % {"series": clause.series, "percent": display.percent(terms.threshold_percent)}
    if terms.start_month:
        yield _(
            "The change runs to the latest published month from %(month)s, and later from where "
            "the last recalculation ended."
        ) % {"month": display.month(terms.start_month)}
    else:
        yield _(
            "The change runs to the latest published month from the month of conclusion, and "
            "later from where the last recalculation ended."
        )
    yield _("The current rates move by that change.")


def _excess(clause: Clause, terms: Terms) -> Iterator[str]:
    values = {"series": clause.series, "percent": display.percent(terms.threshold_percent)}
    if terms.threshold_inclusive:
        yield _("“%(series)s” must be %(percent)s or more, or −%(percent)s or less.") % values
    else:
        yield _("“%(series)s” must be above %(percent)s or below −%(percent)s.") % values
    yield _(
        "A request takes the figure published in the month before it. That figure must describe "
        "month %(position)s or a later one, counting from entry into force or the last "
        "recalculation."
    ) % {"position": terms.figure_month_number}
    if clause.from_current_rates:
        yield _("The current rates move by the part beyond the threshold.")
    else:
        yield _("The rates first agreed move by the part beyond the threshold.")


def _limits(terms: Terms) -> Iterator[str]:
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


def _history(clause: Clause) -> Iterator[str]:
    if not (earlier := clause.earlier):
        return
    day = display.day(earlier.signed_on)
    if earlier.index_month:
        text = _("An earlier recalculation was signed on %(day)s, with the index for %(month)s.")
        yield text % {"day": day, "month": display.month(earlier.index_month)}
    else:
        yield _("An earlier recalculation was signed on %(day)s.") % {"day": day}
