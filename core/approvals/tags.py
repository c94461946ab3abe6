from django import template
from django.http import HttpRequest

from core.approvals.selectors import waiting_at
from core.models import User

register = template.Library()

SHOWN = 5


@register.inclusion_tag("approvals/waiting_here.html")
def waiting_here(request: HttpRequest | None) -> dict[str, object]:
    """The changes that wait on the record whose page this is."""
    user = getattr(request, "user", None)
    if not (request and isinstance(user, User) and user.organisation.requires_two_people):
        return {}
    found = list(waiting_at(request.path, user)[: SHOWN + 1])
    return {"proposals": found[:SHOWN], "has_more": len(found) > SHOWN}
