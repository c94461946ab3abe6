"""Tells administrators that the server's clock has jumped."""

from django.urls import reverse

from core.alerts.raising import Finding, sync
from core.jobs.models import Clock
from core.models import Organisation

CLOCK_JUMPED = "jobs.clock_jumped"


def sync_alerts(clock: Clock, **_signal: object) -> None:
    findings = [
        Finding(
            kind=CLOCK_JUMPED,
            organisation_id=organisation.pk,
            subject_id=organisation.pk,
            subject_name=organisation.name,
            cause=str(clock.believed_on),
            values={"on": clock.believed_on},
            link=reverse("jobs:overview"),
        )
        for organisation in (Organisation.objects.all() if clock.is_doubted else ())
    ]
    sync(Organisation, None, kinds=[CLOCK_JUMPED], findings=findings)
