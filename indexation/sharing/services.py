from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.services import lock_contract, rows
from core.dates import add_months
from core.models import User
from indexation.models import Recalculation
from indexation.services.requests import log
from indexation.sharing.models import SharedLink
from indexation.sharing.selectors import live_link

USUAL_MONTHS = 3
LONGEST_MONTHS = 24


def usual_last_day() -> date:
    return add_months(timezone.localdate(), USUAL_MONTHS)


@transaction.atomic
def share(*, request: Recalculation, by: User, expires_on: date | None = None) -> SharedLink:
    """A link that still works keeps its address, which may be in print, and takes the new day."""
    rows.authorise(by, request)
    today, expires_on = timezone.localdate(), expires_on or usual_last_day()
    if not today <= expires_on <= add_months(today, LONGEST_MONTHS):
        raise ValidationError({"expires_on": _("Choose a day within the next two years.")})
    lock_contract(request.contract)
    link = live_link(request) or SharedLink(
        organisation_id=request.organisation_id, recalculation=request, created_by=by
    )
    if link.expires_on != expires_on:
        link.expires_on = expires_on
        link.save()
        log(request, "link-shared", by, on=expires_on)
    return link


@transaction.atomic
def revoke(*, link: SharedLink, by: User) -> None:
    """For good: sharing the request again gives another address."""
    rows.authorise(by, link)
    lock_contract(link.recalculation.contract)
    if SharedLink.objects.filter(pk=link.pk, revoked_at=None).update(revoked_at=timezone.now()):
        log(link.recalculation, "link-revoked", by)
