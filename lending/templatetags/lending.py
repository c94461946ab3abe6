from django import template
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from lending import facts, labels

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
