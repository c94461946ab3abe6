"""A term's texts in the reader's language."""

from django.utils.translation import gettext_lazy, pgettext_lazy
from django_stubs_ext import StrOrPromise

from core.terms import Choice, InContext


def translated(text: str) -> StrOrPromise:
    if isinstance(text, InContext):
        return pgettext_lazy(text.context, str.__str__(text))
    return gettext_lazy(text) if text else ""


def choices_of(choice: type[Choice]) -> list[tuple[str, StrOrPromise]]:
    return [(member.value, translated(member.label)) for member in choice]
