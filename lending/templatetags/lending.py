from django import template
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from core.navigation import links_in
from lending.models import labels
from lending.wording import facts

register = template.Library()
register.filter("rate", facts.rate)

_LABELS = labels.KINDS | labels.POSTINGS | labels.INSTRUMENTS


@register.filter
def label(code: str) -> StrOrPromise:
    """Of a kind of due, a movement or a guarantee."""
    return _LABELS[code]


@register.filter
def may_enter(user: User) -> bool:
    return user.has_role(Role.OFFICER)


@register.inclusion_tag("lending/menu.html")
def lending_menu(user: User) -> dict[str, object]:
    return {"links": links_in("lending", user)}
