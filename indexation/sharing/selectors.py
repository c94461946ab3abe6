from django.db.models import QuerySet
from django.utils import timezone

from indexation.models import Recalculation
from indexation.sharing.models import SharedLink


def live_links() -> QuerySet[SharedLink]:
    return SharedLink.objects.filter(revoked_at=None, expires_on__gte=timezone.localdate())


def live_link(request: Recalculation) -> SharedLink | None:
    """A request has one at most."""
    return live_links().filter(recalculation=request).first()
