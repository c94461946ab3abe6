"""The columns that each adjustment gives to schemes, orders and invoice lines."""

from typing import Any

from django.db import models

from core.term_fields.labels import translated
from core.term_fields.models import model_field
from core.terms import terms_of
from freight.rules.adjustments import ADJUSTMENTS

Columns = dict[str, "models.Field[Any, Any]"]

SOURCES = [kind.source for kind in ADJUSTMENTS if kind.source]
PERCENT_FIELDS = [kind.percent_field for kind in ADJUSTMENTS]
AMOUNT_FIELDS = [kind.amount_field for kind in ADJUSTMENTS]


def term_columns() -> Columns:
    return {name: model_field(one) for kind in ADJUSTMENTS for name, one in terms_of(kind).items()}


def source_columns() -> Columns:
    return {
        source.field: models.ForeignKey(
            f"freight.{source.model}",
            models.PROTECT,
            null=True,
            blank=True,
            related_name="+",
            verbose_name=translated(source.label),
        )
        for source in SOURCES
    }


def _number(label: str, digits: int, places: int) -> "models.Field[Any, Any]":
    return models.DecimalField(
        translated(label), max_digits=digits, decimal_places=places, null=True, blank=True
    )


def percent_columns() -> Columns:
    return {kind.percent_field: _number(kind.percent_label, 7, 4) for kind in ADJUSTMENTS}


def amount_columns() -> Columns:
    return {kind.amount_field: _number(kind.label, 14, 2) for kind in ADJUSTMENTS}
