"""The payment notice and the rate-change notice."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core import display
from core.documents.content import Block, Document, Facts, Grid, Heading, Paragraph
from core.money import ZERO
from lending.documents import parts
from lending.documents.schedule import table
from lending.models import Facility, labels
from lending.rules.results import Due, Kind, Standing, Unpaid
from lending.selectors import Outlook

PAYMENTS_SHOWN = 12


def _next_dues(outlook: Outlook) -> list[Due]:
    """A business credit's default interest has no day of its own; it is listed with the arrears."""
    revolves = outlook.past.terms.revolves
    dues = [due for due in outlook.future.dues if revolves or due.kind is not Kind.DEFAULT_INTEREST]
    return [due for due in dues if due.on == dues[0].on]


def _arrears(outlook: Outlook) -> list[Unpaid]:
    position = outlook.past.position
    arrears = list(position.unpaid)
    if amount := position.default_interest:
        currency = outlook.past.terms.currency
        arrears.append(Unpaid("", position.on, Kind.DEFAULT_INTEREST, amount, currency))
    return arrears


def _section(
    sentence: str, dues: list[Due] | list[Unpaid], advance: dict[str, Decimal]
) -> list[Block]:
    totals: dict[str, Decimal] = defaultdict(Decimal)
    rows = []
    for due in dues:
        totals[due.currency] += due.amount
        amount = display.money(due.amount, due.currency)
        rows.append([str(labels.KINDS[due.kind]), display.day(due.on), amount])
    for currency in totals:
        if used := min(advance.get(currency, ZERO), totals[currency]):
            totals[currency] -= used
            rows.append([_("Paid in advance"), "", display.money(-used, currency)])
    total = parts.sums(totals, dues[0].currency)
    return [
        Heading(sentence % {"amount": total, "on": display.day(dues[0].on)}),
        Grid([_("Kind"), _("Date"), _("Amount")], rows, numeric=[2], total=[_("Total"), "", total]),
    ]


def payment_notice(facility: Facility, *, today: date) -> Document:
    """What is unpaid now, and the next payment."""
    outlook = parts.sound_outlook(facility, today, explain=True)
    arrears, coming = _arrears(outlook), _next_dues(outlook)
    owed_back = parts.owed_back(outlook.past.position.owed_back, facility.currency)
    if not arrears and not coming:
        if owed_back:
            return parts.letter(facility, _("Payment notice"), owed_back, today=today)
        raise ValidationError(_("Nothing is owed, and no payment is scheduled."))
    blocks: list[Block] = []
    if arrears:
        blocks += _section(_("Please pay %(amount)s now"), arrears, {})
        text = _("This is the amount on the day of this notice. Paying later may cost more.")
        blocks.append(Paragraph(text, small=True))
    if coming:
        advance = outlook.past.position.waiting
        blocks += _section(_("Your next payment is %(amount)s on %(on)s"), coming, advance)
        text = _("This assumes that the credit in use does not change before then.")
        blocks.append(Paragraph(text, small=True))
    blocks += owed_back
    if outlook.past.doubts or any(due.projected for due in coming):
        blocks.append(parts.estimate_note())
    unpaid = {due.key for due in arrears}
    steps = [step for due in outlook.past.dues if due.key in unpaid for step in due.steps]
    if outlook.past.position.default_interest:
        steps += [step for step in outlook.past.remarks if "default_interest" in step.code]
    steps += [step for due in coming for step in due.steps]
    blocks += [parts.how_to_pay(facility), *parts.working(steps)]
    return parts.letter(facility, _("Payment notice"), blocks, today=today)


def rate_change_notice(facility: Facility, *, today: date, on: date | None = None) -> Document:
    """Of the last change up to `on`. Without it: of the next that is known, or else the last."""
    outlook = parts.sound_outlook(facility, today, explain=True)
    changes = [
        (old, new)
        for old, new in pairwise([*outlook.past.fixings, *outlook.future.fixings])
        if new.rate_percent != old.rate_percent and new.standing is Standing.PUBLISHED
    ]
    if on is None:
        # Steps of a fixed rate can be agreed years ahead: the next one is the news.
        on = next((new.on for _old, new in changes if new.on > today), today)
    changes = [(old, new) for old, new in changes if new.on <= on]
    if not changes:
        text = _("The rate has not changed up to %(on)s.")
        raise ValidationError(text % {"on": display.day(on)})
    old, new = changes[-1]
    lead = _("From %(on)s, the interest rate is %(rate)s a year")
    facts = [
        (_("Rate before"), parts.rate(old.rate_percent)),
        (pgettext("of interest", "New rate"), parts.rate(new.rate_percent)),
    ]
    blocks: list[Block] = [
        Heading(lead % {"on": display.day(new.on), "rate": parts.rate(new.rate_percent)}),
        Facts(facts),
    ]
    if rows := [row for row in outlook.schedule if row.on > new.on][:PAYMENTS_SHOWN]:
        heading = _("The first payments after the change, %(currency)s")
        blocks.append(Heading(heading % {"currency": facility.currency}))
        blocks += table(rows, outlook, total=False)
    blocks += parts.working(new.steps)
    return parts.letter(facility, _("Rate-change notice"), blocks, today=today)
