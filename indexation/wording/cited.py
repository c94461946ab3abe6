"""How far a document may vouch for a figure and for its day."""

from django.utils.translation import gettext as _

from core import display
from core.figures import Figure
from series.models import Source


def is_entered(figure: Figure) -> bool:
    """For one request, while the publisher's own was not stored."""
    return figure.id is None and figure.source == Source.TYPED


def published_on(figure: Figure) -> str:
    if figure.published_on is None:
        return "–"
    day = display.day(figure.published_on)
    if is_entered(figure):
        return _("%(day)s (entered for this request)") % {"day": day}
    return day if figure.published_known else _("%(day)s (estimated)") % {"day": day}
