"""What follows from a change: percentages, waiting orders, invoice checks and alerts."""

from collections import Counter
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from core.jobs.queue import enqueue
from freight.models import Invoice, Scheme
from freight.models.adjustment_columns import SOURCES
from freight.selectors.prices import PriceList
from freight.services import pricing
from freight.services.checking import check
from freight.services.locks import lock_scheme
from freight.services.watch import sync_alerts

TASK = "freight.follow-up"
_ROUNDS_WHILE_USER_WAITS = 4


def _work_out(scheme: Scheme, on: date) -> int:
    """Store every adjustment's new percentages, and say how many factors that published."""
    services = [import_string(source.work_out) for source in SOURCES if source.work_out]
    return sum(service(scheme, on) or 0 for service in services)


def _next_round(scheme: Scheme, most_lines: int | None = None) -> Counter[str] | None:
    """Price one batch of orders or check one invoice. None: that invoice is too long for now."""
    if priced := pricing.price_batch(scheme):
        return Counter(priced_orders=priced)
    outdated = Invoice.objects.filter(contract__tariff__scheme=scheme, is_outdated=True)
    if (invoice := outdated.first()) is None:
        return Counter()
    if most_lines and invoice.line_count > most_lines:
        return None
    check(invoice, PriceList(scheme))
    return Counter(checked_invoices=1)


def follow_up(scheme: Scheme, *, work_out: bool = True) -> None:
    """For a service that holds the scheme. More than a moment's work is left to a task."""
    on = timezone.localdate()
    if work_out:
        _work_out(scheme, on)
    for _round in range(_ROUNDS_WHILE_USER_WAITS):
        if not (done := _next_round(scheme, pricing.BATCH)):
            break
    if done is None or done:
        enqueue(TASK, scheme_id=scheme.pk)
    sync_alerts(scheme, on)


def bring_up_to_date(*, scheme_id: int, on: date | None = None) -> Counter[str]:
    """For background work: all of it, each round in a short transaction of its own."""
    on, counts = on or timezone.localdate(), Counter[str]()
    if not Scheme.objects.filter(pk=scheme_id).exists():
        return counts
    with transaction.atomic():
        scheme = lock_scheme(scheme_id)
        counts["published_factors"] = _work_out(scheme, on)
    while True:
        with transaction.atomic():
            scheme = lock_scheme(scheme_id)
            if not (done := _next_round(scheme)):
                counts.update(sync_alerts(scheme, on))
                return counts
        counts.update(done)
