from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contracts.models import Contract
from contracts.services import rows
from core import events
from core.models import User
from freight.models import InvoiceLine, TransportOrder
from freight.selectors.prices import price
from freight.services.checking import outdate
from freight.services.freezing import preset_terms
from freight.services.locks import lock_scheme, lock_scheme_of
from freight.services.upkeep import follow_up


def _outdate_invoices(order: TransportOrder) -> None:
    lines = InvoiceLine.objects.filter(
        organisation=order.organisation_id, reference=order.reference
    )
    outdate(lines.filter(invoice__contract=order.contract_id))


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


@transaction.atomic
def record_order(*, contract: Contract, by: User, **stated: Any) -> TransportOrder:
    rows.authorise(by, contract)
    order = TransportOrder(
        organisation_id=contract.organisation_id,
        contract=contract,
        scheme=lock_scheme_of(contract),
        currency=contract.currency,
        **stated,
    )
    events.record(_save(order), "core.added", by=by, name=order.reference)
    return order


@transaction.atomic
def change_order(*, order: TransportOrder, by: User, **stated: Any) -> TransportOrder:
    """It is priced afresh, by the rate card as it now stands, unless only its number changes."""
    rows.authorise(by, order)
    scheme, order = lock_scheme(order.scheme_id), rows.locked(order)
    _outdate_invoices(order)
    before = {name: getattr(order, name) for name in (*TransportOrder.STATED, "real_price")}
    for name, value in (stated | {"scheme": scheme}).items():
        setattr(order, name, value)

    def changed() -> list[str]:
        return [name for name, value in before.items() if getattr(order, name) != value]

    _save(order, keep_base=changed() == ["reference"])
    events.record_change(order, order, changed(), by=by)
    return order


@transaction.atomic
def delete_order(*, order: TransportOrder, by: User) -> None:
    rows.authorise(by, order)
    scheme, order = lock_scheme(order.scheme_id), rows.locked(order)
    _outdate_invoices(order)
    events.record(order.contract, "core.deleted", by=by, name=order.reference)
    order.delete()
    follow_up(scheme, work_out=False)
