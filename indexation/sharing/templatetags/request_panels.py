from django import template
from django.conf import settings
from django.utils.translation import get_language

from core.access import UserRequest
from indexation.documents.catalogue import documents_of
from indexation.documents.inputs import fingerprint
from indexation.models import Recalculation
from indexation.sharing.selectors import live_link

register = template.Library()


@register.inclusion_tag("indexation/documents/panels.html")
def documents_and_link(recalculation: Recalculation, request: UserRequest) -> dict[str, object]:
    """For the request page, where `?documents=lt` chooses the documents' language."""
    asked = request.GET.get("documents")
    return {
        "request": request,
        "recalculation": recalculation,
        "languages": settings.LANGUAGES,
        "language": asked if asked in dict(settings.LANGUAGES) else get_language(),
        "documents": documents_of(recalculation),
        "fingerprint": fingerprint(recalculation),
        "link": live_link(recalculation),
    }
