from core.access import UserRequest, own_or_404
from core.models import Role
from series.models import Series
from series.services.permissions import require_writer


def writable_series(request: UserRequest, series_id: int, role: Role = Role.OFFICER) -> Series:
    """Refuses before the form is shown, so that nobody fills it in for nothing."""
    series = own_or_404(Series, request.user, series_id)
    require_writer(request.user, series.organisation_id, role)
    return series
