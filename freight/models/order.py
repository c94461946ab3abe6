from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from contracts.models import Contract
from core.forms import validate_day
from core.models import Owned
from core.money import trimmed
from core.term_fields.labels import translated
from freight.models.adjustment_columns import (
    AMOUNT_FIELDS,
    PERCENT_FIELDS,
    SOURCES,
    amount_columns,
    percent_columns,
    source_columns,
)
from freight.models.limits import MOST_KG, MOST_PALLETS, PLACE_LENGTH, between
from freight.models.scheme import Scheme
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.adjustments.base import Adjustment
from freight.rules.card import Shipment
from freight.rules.lanes import within_one_country
from freight.rules.limits import MOST_MONEY
from freight.rules.real_price import Percents

WAITING = {kind.source.waiting_state: kind for kind in ADJUSTMENTS if kind.source}
_STATES = [
    ("priced", _("Priced")),
    *((source.waiting_state, translated(source.waiting_label)) for source in SOURCES),
]
OrderState: Any = models.TextChoices(  # type: ignore[call-overload]
    "OrderState", {state.upper().replace("-", "_"): (state, label) for state, label in _STATES}
)


class Carriage(Owned):
    """What an order and an invoice line both say of a shipment."""

    reference = models.CharField(pgettext_lazy("freight", "order number"), max_length=60)
    origin = models.CharField(_("origin"), max_length=PLACE_LENGTH, blank=True)
    destination = models.CharField(_("destination"), max_length=PLACE_LENGTH, blank=True)
    weight_kg = models.DecimalField(
        _("weight, kg"),
        max_digits=10,
        decimal_places=3,
        null=True,
        blank=True,
        validators=between(0, MOST_KG),
    )
    pallets = models.DecimalField(
        _("pallets"),
        max_digits=6,
        decimal_places=2,
        null=True,
        blank=True,
        validators=between(0, MOST_PALLETS),
    )
    full_load = models.BooleanField(_("full load"), default=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.reference

    @property
    def lane(self) -> str:
        return " – ".join(filter(None, (self.origin, self.destination)))

    @property
    def shipment(self) -> Shipment:
        weight, pallets = (value and trimmed(value) for value in (self.weight_kg, self.pallets))
        return Shipment(weight, pallets, self.full_load)

    @property
    def percentages(self) -> tuple[Decimal | None, ...]:
        """One for each adjustment, as it is shown."""
        stored = (getattr(self, name) for name in PERCENT_FIELDS)
        return tuple(None if percent is None else trimmed(percent, 2) for percent in stored)


class TransportOrder(Carriage):
    """It copies the figures that priced it. Without a real price, it waits for one of them."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="transport_orders", verbose_name=_("contract")
    )
    scheme = models.ForeignKey(
        Scheme, models.PROTECT, related_name="orders", verbose_name=_("freight scheme")
    )
    ordered_on = models.DateField(
        _("taken on"),
        validators=[validate_day],
        help_text=_("The day the carrier took the order, whenever it is delivered."),
    )
    domestic = models.BooleanField(
        _("domestic carriage"),
        null=True,
        blank=True,
        help_text=_("If unknown, it is domestic when both places start with one country code."),
    )
    agreed_price = models.DecimalField(
        _("agreed base price"),
        max_digits=11,
        decimal_places=2,
        null=True,
        blank=True,
        validators=between(0, MOST_MONEY),
        help_text=_("Left empty, it comes from the rate card."),
    )

    currency = models.CharField(_("currency"), max_length=3)
    card_break = models.JSONField(null=True, blank=True, editable=False)
    base_price = models.DecimalField(_("base price"), max_digits=11, decimal_places=2)
    state = models.CharField(_("state"), max_length=20, choices=OrderState)
    vars().update(source_columns() | percent_columns() | amount_columns())
    real_price = models.DecimalField(
        _("real price"), max_digits=14, decimal_places=2, null=True, blank=True
    )

    # What a user states, and what the published figures then decide.
    STATED = (
        *("reference", "ordered_on", "origin", "destination", "weight_kg", "pallets"),
        *("full_load", "domestic", "agreed_price"),
    )
    ADJUSTED = (*(one.field for one in SOURCES), *PERCENT_FIELDS, *AMOUNT_FIELDS, "real_price")

    publication_id: int | None

    class Meta:
        verbose_name = _("transport order")
        verbose_name_plural = _("transport orders")
        ordering = ["-ordered_on", "-pk"]
        indexes = [
            models.Index(fields=["organisation", "-ordered_on", "-id"]),
            models.Index(fields=["contract", "-ordered_on", "-id"]),
            models.Index(fields=["organisation", "reference"]),
            models.Index(
                fields=["scheme", "ordered_on"],
                condition=models.Q(real_price=None),
                name="waiting_transport_orders",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "reference"], name="one_transport_order_a_number"
            ),
            models.CheckConstraint(
                condition=models.Q(state=OrderState.PRICED, real_price__isnull=False)
                | (~models.Q(state=OrderState.PRICED) & models.Q(real_price=None)),
                name="only_a_priced_order_has_a_price",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("freight:order", args=[self.pk])

    @property
    def is_international(self) -> bool:
        if self.domestic is None:
            return not within_one_country(self.origin, self.destination)
        return not self.domestic

    @property
    def waits_for(self) -> type[Adjustment] | None:
        return WAITING.get(self.state)

    @property
    def percents(self) -> Percents:
        return dict(zip(ADJUSTMENTS, self.percentages, strict=True))
