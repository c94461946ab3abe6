from django import template

from core import display
from core.sentences import SENTENCES, sentence
from series.models import HeldFigure, Kind, StoredFigure

register = template.Library()


@register.filter
def with_unit(figure: StoredFigure | HeldFigure) -> str:
    if figure.series.kind in (Kind.INFLATION, Kind.INTEREST_RATE):
        return display.percent(figure.exact)
    unit = f"{figure.base} = 100" if figure.base else figure.series.scale
    if figure.base or figure.series.kind == Kind.RELATIVE:
        unit = f"({unit})"
    return f"{display.number(figure.exact)} {unit}".strip()


@register.filter
def source_name(code: str) -> str:
    return sentence(f"source.{code}") if f"source.{code}" in SENTENCES else code
