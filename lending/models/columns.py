from decimal import Decimal
from typing import Any

from django.db import models
from django_stubs_ext import StrOrPromise

MOST_MONEY = Decimal("9999999999999.99")
MOST_PERCENT = Decimal("999999.999999")


def money(label: StrOrPromise, **options: Any) -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(label, max_digits=15, decimal_places=2, **options)
