from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet, Sum

from core.money import cents, percent_of
from freight.models import Factor, Invoice, InvoiceLine
from freight.models.invoice import DIFFERING


@dataclass(frozen=True)
class OwnDifference:
    """`amount` is about how much more the lines cost by the published factor than by ours."""

    factor: Factor
    amount: Decimal


def differences(invoice: Invoice) -> QuerySet[InvoiceLine]:
    return invoice.lines.filter(verdict__in=DIFFERING)


def own_differences(invoice: Invoice) -> list[OwnDifference]:
    """Kept apart from the claim, since the carrier may only read the procedure differently."""
    lines = invoice.lines.exclude(publication=None).order_by()
    bases = dict(lines.values_list("publication").annotate(total=Sum("base_price")))
    return [
        OwnDifference(
            factor,
            percent_of(
                cents(bases[factor.publication_id]), factor.caf_percent - factor.own_percent
            ),
        )
        for factor in Factor.objects.filter(publication__in=bases)
        if factor.differs and factor.caf_percent is not None and factor.own_percent is not None
    ]
