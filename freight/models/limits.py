"""The ranges outside which a figure is refused, whether typed, imported or worked out."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.utils.translation import gettext_lazy as _

MOST_KG = 1_000_000
MOST_PALLETS = 1000
PLACE_LENGTH = 35

CURRENCY_CODE = RegexValidator(r"\A[A-Z]{3}\Z", _("Enter a three-letter code, such as EUR."))


def between(least: Decimal | int, most: Decimal | int) -> list[Callable[[Any], None]]:
    return [MinValueValidator(Decimal(least)), MaxValueValidator(Decimal(most))]
