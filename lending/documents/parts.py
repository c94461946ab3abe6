"""What all of a facility's documents have in common."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import display, sentences
from core.documents.content import Block, Document, Facts, Heading, Paragraph
from core.money import trimmed
from core.steps import Step
from lending.models import Facility
from lending.rules.results import Doubt, Standing
from lending.selectors import Outlook, outlook


def letter(
    facility: Facility, title: StrOrPromise, blocks: Sequence[Block], *, today: date
) -> Document:
    customer = facility.customer
    parties = [
        (_("Lender"), facility.organisation.name),
        (_("Customer"), ", ".join(filter(None, [customer.name, customer.company_code]))),
        (_("Address"), customer.address),
        (_("Credit agreement"), facility.agreement.number),
        (_("Facility"), f"{facility.number}, {facility.get_product_display()}"),
    ]
    return Document(
        title=str(title),
        subtitle=display.day(today),
        blocks=[Facts([row for row in parties if row[1]]), *blocks],
        footer=f"{title} · {facility.number}",
    )


def refuse_gaps(doubts: Iterable[Doubt]) -> None:
    """A projected figure is marked as such. On a missing one, no amount can be given."""
    for doubt in doubts:
        if doubt.standing is Standing.MISSING:
            text = _("This needs the figure of %(on)s for %(series)s, which is not stored.")
            raise ValidationError(
                text % {"on": display.day(doubt.figure_on), "series": doubt.series}
            )


def sound_outlook(facility: Facility, today: date, *, explain: bool = False) -> Outlook:
    found = outlook(facility, today, explain=explain)
    refuse_gaps([*found.past.doubts, *found.future.doubts])
    return found


def estimate_note() -> Paragraph:
    return Paragraph(
        _(
            "The amounts are estimates: a rate that they depend on has not been published yet, "
            "and the last published one is used."
        )
    )


def rate(percent: Decimal | None) -> str:
    return "–" if percent is None else display.percent(trimmed(percent, 2))


def sums(amounts: Mapping[str, Decimal], currency: str) -> str:
    """Amounts by currency, such as `100.00 USD + 5.00 EUR`."""
    parts = [display.money(amount, code) for code, amount in amounts.items() if amount]
    return " + ".join(parts) or display.money(0, currency)


def owed_back(amounts: Mapping[str, Decimal], currency: str) -> list[Block]:
    if not amounts:
        return []
    return [
        Heading(_("The bank owes you %(amount)s") % {"amount": sums(amounts, currency)}),
        Paragraph(_("It will be sent back, or put towards another of your facilities.")),
    ]


def how_to_pay(facility: Facility) -> Facts:
    rows = [
        (_("Payment reference"), facility.payment_reference),
        (_("Customer's account"), facility.account),
    ]
    return Facts([row for row in rows if row[1]])


def working(steps: Iterable[Step]) -> list[Block]:
    """Each step with its clause, then each reading of the rules once."""
    lines: list[Block] = []
    readings: dict[str, None] = {}
    for step in sentences.worded(steps):
        cited = _("%(text)s (clause %(clause)s)") % step if step["clause"] else step["text"]
        lines.append(Paragraph(f"{len(lines) + 1}. {cited}", small=True))
        readings |= dict.fromkeys(step["reading_texts"])
    lines += [Paragraph(text, small=True) for text in readings]
    return [Heading(_("How this was worked out")), *lines] if lines else []
