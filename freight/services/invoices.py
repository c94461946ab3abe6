from decimal import Decimal

from django.db import transaction

from contracts.services import rows
from core import events
from core.models import User
from freight.models import Invoice, InvoiceLine
from freight.services.checking import outdate
from freight.services.locks import lock_scheme_of
from freight.services.refreshing import follow_up


@transaction.atomic
def check_again(*, invoice: Invoice, tolerance: Decimal, by: User) -> Invoice:
    rows.authorise(by, invoice)
    scheme, invoice = lock_scheme_of(invoice.contract), rows.locked(invoice)
    changed = rows.update(invoice, {"tolerance": tolerance, "is_outdated": True})
    events.record_change(invoice.contract, invoice, {"tolerance"} & set(changed), by=by)
    follow_up(scheme, work_out=False)
    invoice.refresh_from_db()
    return invoice


@transaction.atomic
def delete_invoice(*, invoice: Invoice, by: User) -> None:
    """Later invoices are checked again, since their duplicates may be duplicates no more."""
    rows.authorise(by, invoice)
    scheme, invoice = lock_scheme_of(invoice.contract), rows.locked(invoice)
    later = InvoiceLine.objects.filter(invoice__contract=invoice.contract, invoice__gt=invoice.pk)
    outdate(later.filter(reference__in=invoice.lines.order_by().values("reference")))
    events.record(invoice.contract, "core.deleted", by=by, name=invoice.number)
    invoice.delete()
    follow_up(scheme, work_out=False)
