from decimal import Decimal
from fractions import Fraction

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from contracts.models.contract import Contract
from contracts.models.keyed import Keyed
from contracts.models.rate import RateItem
from core import display
from core.forms import validate_day
from core.money import cents, trimmed


class Acceptance(Keyed):
    """Work that the buyer has taken over: an amount of the whole, or a part of one line.

    A quantity stores no price, so an amendment or its reversal can never leave one stale.
    """

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="acceptances", verbose_name=_("contract")
    )
    item = models.ForeignKey(
        RateItem,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="acceptances",
        verbose_name=_("item"),
    )
    reference = models.CharField(_("acceptance act"), max_length=60)
    accepted_on = models.DateField(_("accepted on"), validators=[validate_day])
    quantity = models.DecimalField(
        _("quantity"), max_digits=13, decimal_places=4, null=True, blank=True
    )
    amount = models.DecimalField(
        _("amount without VAT"), max_digits=14, decimal_places=2, null=True, blank=True
    )

    # Set by `selectors.priced_acceptances`: the item's rate on the day.
    rate: Decimal | None

    key_field = "reference"

    class Meta:
        verbose_name = _("acceptance")
        verbose_name_plural = _("acceptances")
        ordering = ["-accepted_on", "-pk"]
        indexes = [models.Index(fields=["contract", "-accepted_on"])]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(amount__isnull=False, amount__gt=0, quantity=None)
                | models.Q(quantity__isnull=False, quantity__gt=0, amount=None, item__isnull=False),
                name="an_amount_or_a_quantity_of_an_item",
            ),
            models.UniqueConstraint(
                fields=["item", "reference"],
                name="one_accepted_line_an_item",
                violation_error_message=_("This act is already recorded."),
            ),
            models.UniqueConstraint(
                fields=["contract", "reference"],
                condition=models.Q(item=None),
                name="one_accepted_amount_an_act",
                violation_error_message=_("This act is already recorded."),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("contracts:acceptances", args=[self.contract_id])

    def clean(self) -> None:
        if faults := self._size_faults() | self._day_faults():
            raise ValidationError(faults)

    def _size_faults(self) -> dict[str, StrOrPromise]:
        if self.item and not self.item.is_lump_sum:
            if self.amount is not None:
                return {"amount": _("This item is priced by the unit. Give only its quantity.")}
            if self.quantity is None or self.quantity <= 0:
                return {"quantity": _("The quantity must be above zero.")}
        elif self.quantity is not None:
            return {"quantity": _("Only an item priced by the unit has a quantity.")}
        elif self.amount is None or self.amount <= 0:
            return {"amount": _("The amount must be above zero.")}
        return {}

    def _day_faults(self) -> dict[str, StrOrPromise]:
        """Work is often accepted after the contract's last day, so that is no limit."""
        if not (self.accepted_on and self.contract_id):
            return {}
        if self.accepted_on < (first := self.contract.concluded_on):
            text = _("The contract was concluded only on %(day)s.")
            return {"accepted_on": text % {"day": display.day(first)}}
        if self.accepted_on > timezone.localdate():
            return {"accepted_on": _("This day has not come yet.")}
        return {}

    @property
    def value(self) -> Decimal:
        """Without VAT, at the prices in force on its day."""
        if self.quantity is None:
            assert self.amount is not None
            return self.amount
        assert self.rate is not None
        return cents(Fraction(self.quantity) * Fraction(self.rate))

    @property
    def unit_rate(self) -> Decimal | None:
        return None if self.quantity is None else self.rate

    @property
    def plain_quantity(self) -> Decimal | None:
        return None if self.quantity is None else trimmed(self.quantity)
