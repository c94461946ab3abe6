"""Certificates that can be issued or settled, and a total cap that is reached."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from contracts.models import Contract
from core.alerts import raising
from core.alerts.raising import Finding
from core.jobs.registry import Batch
from indexation.models import Certificate, CertificateStatus
from indexation.selectors.certificates import Standing, standing_statements, total_of
from indexation.selectors.figures import published_figures
from indexation.wording.certificates import CAP_REACHED, READY, SETTLE

KINDS = [READY, SETTLE, CAP_REACHED]


def _findings(standing: Standing) -> Iterator[Finding]:
    contract, currency = standing.contract, standing.currency

    def about(
        kind: str, cause: object, link: str, amount: Decimal | None, **values: object
    ) -> Finding:
        return Finding(
            kind=kind,
            organisation_id=contract.organisation_id,
            subject_id=contract.pk,
            subject_name=contract.number,
            assignee_id=contract.responsible_id,
            cause=str(cause),
            link=link,
            amount=amount,
            currency=currency,
            values={"amount": amount, "currency": currency, **values},
        )

    # The first certificate that is ready carries whatever there is to settle.
    if ready := standing.ready:
        last, numbers = ready[-1].certificate, [one.certificate.number for one in ready]
        yield about(READY, last.pk, last.get_absolute_url(), total_of(ready), number=numbers)
    elif (settlement := standing.settlement) and standing.last:
        link = reverse("indexation:settle_certificates", args=[contract.pk])
        adjustment = settlement.adjustment
        numbers = list(dict.fromkeys(one.number for one in adjustment.corrections))
        cause = f"{standing.last.pk}-{adjustment.total}"
        yield about(SETTLE, cause, link, adjustment.total, number=numbers)
    if standing.is_at_cap:
        link = f"{contract.get_absolute_url()}#certificates"
        yield about(CAP_REACHED, standing.cap, link, None, cap=standing.cap)


def refresh_alerts(contract: Contract) -> None:
    """For a service that holds the contract."""
    findings = _findings(Standing(contract, timezone.localdate()))
    raising.sync(Contract, [contract.pk], kinds=KINDS, findings=findings)


def certified_contracts(on: date) -> QuerySet[Contract]:
    entered = Certificate.objects.filter(contract=OuterRef("pk"), status=CertificateStatus.ENTERED)
    issued = standing_statements().filter(contract=OuterRef("pk"))
    return Contract.objects.filter(Exists(entered) | Exists(issued))


def check_certificates(batch: Batch) -> None:
    """Under each contract's lock, so that an older finding never lands after a service's."""
    read = cache(published_figures)
    for pk in batch.ids:
        with transaction.atomic():
            for contract in Contract.objects.select_for_update().filter(pk=pk):
                findings = _findings(Standing(contract, batch.on, read))
                batch.count(**raising.sync(Contract, [pk], kinds=KINDS, findings=findings))
