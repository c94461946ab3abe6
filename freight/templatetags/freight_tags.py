"""Stored figures without the zeros that their columns pad them with."""

from decimal import Decimal

from django import template

from core import display
from core.money import trimmed

register = template.Library()


@register.filter
def exact(value: Decimal | str | None, places: int = 0) -> str:
    return "–" if value is None else display.number(trimmed(Decimal(value), places))


@register.filter
def exact_percent(value: Decimal | None, places: int = 2) -> str:
    return "–" if value is None else display.percent(trimmed(value, places))
