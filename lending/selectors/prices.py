"""The bank's own exchange rates and price list, which are series of the organisation."""

from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from lending.ledger.market import BANK_RATE_PREFIX
from series.models import Series
from series.selectors import find_series, last_figure

AMENDMENT_FEE_CODE = "amendment-fee"


def own_series(organisation_id: int) -> QuerySet[Series]:
    return Series.objects.filter(
        Q(code__startswith=BANK_RATE_PREFIX) | Q(code=AMENDMENT_FEE_CODE),
        organisation=organisation_id,
    )


def listed_amendment_fee(organisation_id: int, on: date) -> Decimal | None:
    """In euros, by the price list in force on that day (6.6)."""
    series = find_series(AMENDMENT_FEE_CODE, organisation_id)
    figure = last_figure(series, on) if series else None
    return figure.value if figure else None
