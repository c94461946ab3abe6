from datetime import date
from typing import Unpack

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from contracts.models import Contract
from freight.models import Factor, OrderState, Scheme, TransportOrder
from freight.models.arguments import (
    ShipmentFields,
)
from freight.rules.price import factor_month
from freight.selectors.prices import price


def freight_contracts() -> QuerySet[Contract]:
    return Contract.objects.filter(tariff__isnull=False)


def quote(
    *,
    ordered_on: date,
    contract: Contract | None = None,
    scheme: Scheme | None = None,
    currency: str = "",
    **stated: Unpack[ShipmentFields],
) -> TransportOrder:
    """An order that is priced and not saved. A contract brings its own scheme and currency."""
    order = TransportOrder(ordered_on=ordered_on, **stated)
    if contract:
        order.contract, scheme, currency = contract, contract.tariff.scheme, contract.currency
    if not (scheme and currency):
        raise ValidationError({"contract": _("Choose a contract, or a scheme and a currency.")})
    order.scheme, order.currency = scheme, currency
    return price(order)


def factor_of(order: TransportOrder) -> Factor | None:
    """The factor that prices the order or that it waits for, which may be only a forecast."""
    month = factor_month(order.ordered_on).first_day
    applies = order.publication_id or order.state == OrderState.WAITS_FOR_FACTOR
    factors = order.scheme.factors.filter(currency=order.currency, month=month)
    return factors.first() if applies else None
