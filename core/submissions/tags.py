"""Django's `csrf_token` tag, with the guards' hidden fields. No POST form works without it."""

from collections.abc import Iterator
from secrets import token_hex

from django import template
from django.forms import BaseForm
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html, format_html_join

from core import edits, submissions

register = template.Library()


def forms_in(context: template.Context) -> Iterator[BaseForm]:
    """A page names its form `form`, or several in a dictionary `forms`; the admin has its own."""
    several = context.get("forms")
    found = [
        context.get("form"),
        *(several.values() if isinstance(several, dict) else ()),
        getattr(context.get("adminform"), "form", None),
    ]
    for inline in context.get("inline_admin_formsets") or ():
        found += inline.formset.initial_forms
    return (form for form in found if isinstance(form, BaseForm))


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    fields = {submissions.FIELD: token_hex(32), edits.FIELD: edits.began_with(forms_in(context))}
    inputs = format_html_join(
        "", '<input type="hidden" name="{}" value="{}">', (one for one in fields.items() if one[1])
    )
    return format_html("{}{}", CsrfTokenNode().render(context), inputs)
