from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from contracts.models.contract import Contract
from contracts.models.keyed import Keyed
from contracts.models.rate import RateItem
from core import display
from core.forms import validate_day
from core.money import cents, percent_of, trimmed


class Order(Keyed):
    """A quantity of one item, ordered and perhaps delivered.

    No price is stored, so an amendment or its reversal can never leave one stale.
    """

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="orders", verbose_name=_("contract")
    )
    item = models.ForeignKey(
        RateItem, models.PROTECT, related_name="orders", verbose_name=_("item")
    )
    reference = models.CharField(_("order number"), max_length=60)
    quantity = models.DecimalField(_("quantity"), max_digits=13, decimal_places=4)
    ordered_on = models.DateField(_("ordered on"), validators=[validate_day])
    delivered_on = models.DateField(
        _("delivered on"), null=True, blank=True, validators=[validate_day]
    )
    due_on = models.DateField(
        _("supplier is late after"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("Only if the delay is the supplier's fault. No later rise then applies."),
    )

    # Set by `selectors.priced`. An order that waits for its delivery has no day and no rate.
    by_delivery: bool
    priced_on: date | None
    rate: Decimal | None

    key_field = "reference"

    class Meta:
        verbose_name = _("order")
        verbose_name_plural = _("orders")
        ordering = ["-ordered_on", "-pk"]
        indexes = [
            models.Index(fields=["organisation", "-ordered_on", "-id"]),
            models.Index(fields=["contract", "-ordered_on"]),
            models.Index(fields=["organisation", "reference"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["item", "reference"],
                name="one_order_line_an_item",
                violation_error_message=_("This order already has a line for this item."),
            )
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("contracts:order", args=[self.pk])

    def clean(self) -> None:
        faults: dict[str, StrOrPromise] = {}
        if self.quantity is not None and self.quantity <= 0:
            faults["quantity"] = _("The quantity must be above zero.")
        if self.ordered_on and self.delivered_on and self.delivered_on < self.ordered_on:
            faults["delivered_on"] = _("An order cannot be delivered before it is placed.")
        if self.ordered_on and self.due_on and self.due_on < self.ordered_on:
            faults["due_on"] = _("An order cannot be due before it is placed.")
        if self.item_id and self.item.is_lump_sum:
            faults["item"] = _("A lump sum is not ordered. Record its acceptance instead.")
        if self.ordered_on and self.contract_id:
            first, last = self.contract.concluded_on, self.contract.ends_on
            if self.ordered_on < first:
                text = _("The contract was concluded only on %(day)s.")
                faults["ordered_on"] = text % {"day": display.day(first)}
            elif last and self.ordered_on > last:
                text = _("The contract ended on %(day)s.")
                faults["ordered_on"] = text % {"day": display.day(last)}
        if faults:
            raise ValidationError(faults)

    @property
    def is_late(self) -> bool:
        """By the supplier's fault."""
        return bool(self.due_on and self.delivered_on and self.due_on < self.delivered_on)

    @property
    def amount(self) -> Decimal | None:
        """Without VAT."""
        return None if self.rate is None else cents(Fraction(self.quantity) * Fraction(self.rate))

    @property
    def vat(self) -> Decimal | None:
        return None if self.amount is None else percent_of(self.amount, self.contract.vat_percent)

    @property
    def total(self) -> Decimal | None:
        return None if self.amount is None or self.vat is None else self.amount + self.vat

    @property
    def plain_quantity(self) -> Decimal:
        return trimmed(self.quantity)
