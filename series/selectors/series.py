from django.db.models import F, Q, QuerySet

from core.models import Organisation
from series.models import Series


def visible_series(organisation: Organisation | int | None) -> QuerySet[Series]:
    """The official series and the organisation's own."""
    return Series.objects.filter(Q(organisation=None) | Q(organisation=organisation))


def find_series(code: str, organisation: Organisation | int | None = None) -> Series | None:
    """Should an official series later take an organisation's code, its own still wins."""
    rows = visible_series(organisation).filter(code=code.strip().lower())
    return rows.order_by(F("organisation").asc(nulls_last=True)).first()
