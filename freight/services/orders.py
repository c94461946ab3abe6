from copy import copy
from typing import Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract
from contracts.services import rows
from contracts.services.approval import (
    changes_price,
    priced_by_two,
    sets_price,
)
from core import events
from core.dates import Month
from core.models import User
from freight.models import InvoiceLine, TransportOrder
from freight.models.arguments import (
    OrderFields,
)
from freight.selectors.prices import price
from freight.services import descriptions
from freight.services.checking import outdate
from freight.services.freezing import preset_terms
from freight.services.locks import lock_scheme, lock_scheme_of
from freight.services.refreshing import follow_up


def _outdate_invoices(order: TransportOrder) -> None:
    lines = InvoiceLine.objects.filter(
        organisation=order.organisation_id, reference=order.reference
    )
    outdate(lines.filter(invoice__contract=order.contract_id))


def _pricing(order: TransportOrder) -> tuple[object, ...]:
    """Its price, or while it waits, all that will decide it."""
    if order.real_price is not None:
        return order.base_price, order.real_price
    return order.base_price, Month.of(order.ordered_on), order.is_international


def check_pricing(old: TransportOrder | None, new: TransportOrder, by: User) -> None:
    """Takes an order as it is stored, if it is, and as it has just been priced."""
    if old and _pricing(old) != _pricing(new):
        changes_price(by)
    elif not old and new.agreed_price is not None:
        sets_price(by)


def _save(order: TransportOrder, *, keep_base: bool = False) -> TransportOrder:
    order.clean_fields(exclude=["base_price", "state"])
    others = order.contract.transport_orders.exclude(pk=order.pk)
    if others.filter(reference=order.reference).exists():
        raise ValidationError({"reference": _("The contract has an order with this number.")})
    price(order, keep_base=keep_base).save()
    _outdate_invoices(order)
    if waits := order.real_price is None:
        preset_terms(order.scheme, order.currency)
    follow_up(order.scheme, work_out=waits)
    order.refresh_from_db()
    return order


@priced_by_two(
    "freight.record-order", gettext_lazy("Add an order at an agreed price"), descriptions.new_order
)
@transaction.atomic
def record_order(*, contract: Contract, by: User, **stated: Unpack[OrderFields]) -> TransportOrder:
    rows.authorise(by, contract)
    order = TransportOrder(
        organisation_id=contract.organisation_id,
        contract=contract,
        scheme=lock_scheme_of(contract),
        currency=contract.currency,
        **stated,
    )
    check_pricing(None, _save(order), by)
    events.record(order, "core.added", by=by, name=order.reference)
    return order


@priced_by_two(
    "freight.change-order", gettext_lazy("Change an order's price"), descriptions.changed_order
)
@transaction.atomic
def change_order(
    *, order: TransportOrder, by: User, **stated: Unpack[OrderFields]
) -> TransportOrder:
    """It is priced afresh, by the rate card as it now stands, unless only its number changes."""
    rows.authorise(by, order)
    scheme, order = lock_scheme(order.scheme_id), rows.locked(order)
    _outdate_invoices(order)
    old = copy(order)
    before = {name: getattr(order, name) for name in (*TransportOrder.STATED, "real_price")}
    for name, value in {**stated, "scheme": scheme}.items():
        setattr(order, name, value)

    def changed() -> list[str]:
        return [name for name, value in before.items() if getattr(order, name) != value]

    _save(order, keep_base=changed() == ["reference"])
    check_pricing(old, order, by)
    events.record_change(order, order, changed(), by=by)
    return order


@priced_by_two("freight.delete-order", gettext_lazy("Delete an order"), descriptions.deleted_order)
@transaction.atomic
def delete_order(*, order: TransportOrder, by: User) -> None:
    rows.authorise(by, order)
    scheme, order = lock_scheme(order.scheme_id), rows.locked(order)
    # Entered again, it could have any price.
    changes_price(by)
    _outdate_invoices(order)
    events.record(order.contract, "core.deleted", by=by, name=order.reference)
    order.delete()
    follow_up(scheme, work_out=False)
