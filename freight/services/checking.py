"""Checking an invoice's lines against the published factors. The caller holds the scheme."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Count, Min, Q, QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from core.codec import dump
from core.money import ZERO, cents
from core.steps import Forbidden, Step
from freight.models import Invoice, InvoiceLine, TransportOrder, Verdict
from freight.models.invoice import DIFFERING
from freight.rules import audit, card
from freight.rules.adjustments import ADJUSTMENTS
from freight.selectors.cards import Cards
from freight.selectors.prices import PriceList, set_base_price, waiting_step

BATCH = 500
_TOO_LARGE = Decimal(10) ** 13

# For an order number: the net amount billed so far, and an invoice that billed it.
Billed = dict[str, tuple[Decimal, str]]


def outdate(lines: QuerySet[InvoiceLine]) -> None:
    """Have the invoices of these lines checked again."""
    invoices = Invoice.objects.filter(is_outdated=False, pk__in=lines.order_by().values("invoice"))
    invoices.update(is_outdated=True)


def _billed_before(invoice: Invoice, lines: Sequence[InvoiceLine]) -> Billed:
    earlier = InvoiceLine.objects.filter(
        Q(invoice__lt=invoice.pk) | Q(invoice=invoice, position__lt=lines[0].position),
        organisation=invoice.organisation_id,
        reference__in={line.reference for line in lines},
        invoice__contract=invoice.contract_id,
    )
    sums = (
        earlier.order_by().values_list("reference").annotate(Sum("billed"), Min("invoice__number"))
    )
    return {reference: (cents(total), number) for reference, total, number in sums}


class _Check:
    def __init__(self, invoice: Invoice, prices: PriceList) -> None:
        self.invoice, self.prices, self.cards = invoice, prices, Cards()
        # For an order number: the amounts of its unused credit lines, by their positions.
        self.credits: dict[str, dict[int, Decimal]] = defaultdict(dict)
        credits = invoice.lines.filter(billed__lt=0).values_list("reference", "position", "billed")
        for reference, position, amount in credits:
            self.credits[reference][position] = -amount

    def batch(self, lines: list[InvoiceLine]) -> None:
        contract_id = self.invoice.contract_id
        stored = TransportOrder.objects.filter(
            contract=contract_id, reference__in={line.reference for line in lines}
        )
        orders = {order.reference: order for order in stored.order_by()}
        self.cards.load((contract_id, orders.get(line.reference, line)) for line in lines)
        billed = _billed_before(self.invoice, lines)
        for line in lines:
            line.order, line.cause = orders.get(line.reference), ""
            for name in (*InvoiceLine.COPIED, "expected", "difference"):
                setattr(line, name, None)
            before, number = billed.get(line.reference, (ZERO, self.invoice.number))
            line.verdict, steps = self._judge(line, number if before > 0 else None)
            if line.verdict in DIFFERING and (position := self._take_credit(line)):
                line.verdict = Verdict.CREDITED
                steps.append(Step("freight.line.credited", {"position": position}))
            line.steps = dump(steps)
            billed[line.reference] = before + line.billed, number
        InvoiceLine.objects.bulk_create(
            lines, update_conflicts=True, unique_fields=["id"], update_fields=InvoiceLine.FOUND
        )

    def _take_credit(self, line: InvoiceLine) -> int | None:
        """A later line of the invoice that takes back all of this one, or just its excess."""
        credits = self.credits.get(line.reference, {})
        for position, amount in credits.items():
            gap = min(abs(amount - line.billed), abs(amount - (line.difference or ZERO)))
            if position > line.position and gap <= self.invoice.tolerance:
                del credits[position]
                return position
        return None

    def _judge(self, line: InvoiceLine, billed_in: str | None) -> tuple[Verdict, list[Step]]:
        if line.billed < 0:
            return Verdict.CREDIT, []
        if billed_in is not None and line.billed:
            line.expected, line.difference, line.cause = ZERO, line.billed, Verdict.DUPLICATE
            return Verdict.DUPLICATE, [Step("freight.cause.duplicate", {"number": billed_in})]
        try:
            order, notes = (line.order, []) if line.order else self._as_stated(line)
        except Forbidden as refusal:
            return Verdict.UNCHECKED, [Step("freight.line.no-order"), refusal.step]
        for name in InvoiceLine.COPIED:
            setattr(line, name, getattr(order, name))
        if order.real_price is None:
            return Verdict.UNCHECKED, [waiting_step(order), *notes]
        line.expected, line.difference = order.real_price, line.billed - order.real_price
        if abs(line.difference) <= self.invoice.tolerance:
            return Verdict.CORRECT, notes
        found = self._diagnose(line, order)
        line.cause = found.cause
        verdict = Verdict.OVERBILLED if line.difference > 0 else Verdict.UNDERBILLED
        return verdict, [found.step, *notes]

    def _as_stated(self, line: InvoiceLine) -> tuple[TransportOrder, list[Step]]:
        """The order that the line describes: at the card's price, or else at the line's own."""
        if line.stated_on is None:
            raise Forbidden(Step("freight.line.no-day"))
        order = TransportOrder(
            contract_id=self.invoice.contract_id,
            currency=self.invoice.currency,
            ordered_on=line.stated_on,
            origin=line.origin,
            destination=line.destination,
            weight_kg=line.weight_kg,
            pallets=line.pallets,
            full_load=line.full_load,
        )
        notes = [Step("freight.line.no-order")]
        try:
            set_base_price(order, self.cards)
        except Forbidden:
            if line.billed_base is None:
                raise
            order.base_price = line.billed_base
            notes.append(Step("freight.line.own-base"))
        self.prices.adjust(order)
        return order, notes

    def _diagnose(self, line: InvoiceLine, order: TransportOrder) -> audit.Diagnosis:
        breaks = self.cards.breaks(order.contract_id, order, order.ordered_on)
        return audit.diagnose(
            audit.BilledLine(
                billed=line.billed,
                base_price=order.base_price,
                percents=order.percents,
                billed_base=line.billed_base,
                other_bases=card.other_prices(order.shipment, breaks),
                nearby=dict(zip(ADJUSTMENTS, self.prices.nearby(order), strict=True)),
            )
        )


def check(invoice: Invoice, prices: PriceList) -> None:
    work, done = _Check(invoice, prices), 0
    while lines := list(invoice.lines.filter(position__gt=done)[:BATCH]):
        work.batch(lines)
        done = lines[-1].position
    differs = Q(verdict__in=DIFFERING)
    totals = invoice.lines.aggregate(
        line_count=Count("pk"),
        differing_count=Count("pk", filter=differs),
        unchecked_count=Count("pk", filter=Q(verdict=Verdict.UNCHECKED)),
        total=Sum("billed", default=ZERO),
        over=Sum("difference", filter=differs & Q(difference__gt=0), default=ZERO),
        under=Sum("difference", filter=differs & Q(difference__lt=0), default=ZERO),
    )
    sums = cents(totals.pop("total")), cents(totals.pop("over")), cents(-totals.pop("under"))
    if max(map(abs, sums)) >= _TOO_LARGE:
        raise ValidationError(_("The invoice's total is too large. Check its amounts."))
    invoice.billed, invoice.overbilled, invoice.underbilled = sums
    for name, count in totals.items():
        setattr(invoice, name, count)
    invoice.is_outdated, invoice.checked_at = False, timezone.now()
    invoice.save()
