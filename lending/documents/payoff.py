"""The payoff quote."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Document, Grid, Heading, Paragraph
from lending import selectors
from lending.documents import parts
from lending.models import Facility, labels


def payoff_quote(facility: Facility, *, today: date, on: date | None = None) -> Document:
    quote = selectors.payoff_quote(facility, on=on or today, today=today)
    parts.refuse_gaps(quote.doubts)
    owed_back = parts.owed_back(quote.owed_back, facility.currency)
    if not quote.lines:
        if owed_back:
            return parts.letter(facility, _("Payoff quote"), owed_back, today=today)
        raise ValidationError(_("Nothing would be owed on %(on)s.") % {"on": display.day(quote.on)})
    rows, paid = [], {line.currency: -quote.totals.get(line.currency, 0) for line in quote.lines}
    for kind, currency, amount in quote.lines:
        rows.append([str(labels.KINDS[kind]), display.money(amount, currency)])
        paid[currency] += amount
    rows += [
        [_("Paid in advance"), display.money(-amount, currency)]
        for currency, amount in paid.items()
        if amount > 0
    ]
    total = parts.sums(quote.totals, facility.currency)
    lead = _("Repaying everything on %(on)s takes %(amount)s")
    blocks: list[Block] = [
        Heading(lead % {"on": display.day(quote.on), "amount": total}),
        Grid([_("Kind"), _("Amount")], rows, numeric=[1], total=[_("Total"), total]),
        Paragraph(
            _(
                "The quote holds for that day only. An earlier payment that is not listed here is "
                "taken as paid on time. Repaying early needs 10 days' notice, unless the bank "
                "waives it."
            )
        ),
    ]
    blocks += owed_back
    if quote.doubts:
        blocks.append(parts.estimate_note())
    for one in quote.obligations:
        text = _("%(reference)s for %(amount)s stays in force until %(on)s, and its fee runs on.")
        values = {
            "reference": f"{labels.INSTRUMENTS[one.instrument]} {one.reference}",
            "amount": display.money(one.amount, one.currency),
            "on": display.day(one.ends_on),
        }
        blocks.append(Paragraph(text % values))
    blocks += [parts.how_to_pay(facility), *parts.working(quote.steps)]
    return parts.letter(facility, _("Payoff quote"), blocks, today=today)
