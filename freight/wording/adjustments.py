"""Each adjustment's own sentences and headings, and the sentence that adds a price up."""

from collections.abc import Mapping
from typing import Any

from django.utils.functional import lazy
from django.utils.text import capfirst, get_text_list
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core.sentences import register
from core.term_fields.labels import translated
from freight.rules.adjustments import ADJUSTMENTS


def heading(label: str) -> StrOrPromise:
    return lazy(lambda: capfirst(str(translated(label))), str)()


def percent_headings() -> list[str]:
    return [str(heading(kind.percent_label)) for kind in ADJUSTMENTS]


def amount_headings() -> list[str]:
    return [str(heading(kind.label)) for kind in ADJUSTMENTS]


def _real_price(values: Mapping[str, Any]) -> str:
    parts: list[str] = [
        translated(kind.part_of_price) % {"amount": values[kind.amount_field]}
        for kind in ADJUSTMENTS
        if kind.amount_field in values
    ]
    return _(
        "The base price of %(base_price)s, with %(adjustments)s, gives a real price of "
        "%(real_price)s %(currency)s."
    ) % {**values, "adjustments": get_text_list(parts, _("and"))}


register({"freight.real-price": _real_price})
register({code: translated(text) for kind in ADJUSTMENTS for code, text in kind.sentences.items()})
