from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models.amendment import Amendment
from contracts.models.contract import Contract
from contracts.models.keyed import Keyed
from core import display
from core.forms import validate_day
from core.models import Owned
from core.money import trimmed


class RateTable(Owned):
    """A group of a contract's items, such as one annex. The main table has no name."""

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="tables", verbose_name=_("contract")
    )
    name = models.CharField(_("name"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("rate table")
        verbose_name_plural = _("rate tables")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "name"], name="one_rate_table_a_name")
        ]

    def __str__(self) -> str:
        return self.name or str(_("Rates"))


class RateItem(Keyed):
    """Something that the contract prices. Its code is unique in the whole contract."""

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="items", verbose_name=_("contract")
    )
    table = models.ForeignKey(
        RateTable, models.CASCADE, related_name="items", verbose_name=_("rate table")
    )
    code = models.CharField(_("item code"), max_length=100)
    name = models.CharField(_("item"), max_length=300)
    unit = models.CharField(_("unit"), max_length=30, blank=True)
    is_indexed = models.BooleanField(
        _("indexed"), default=True, help_text=_("A recalculation changes only indexed rates.")
    )
    group = models.CharField(
        _("cost group"),
        max_length=100,
        blank=True,
        help_text=_("Only if the price clause gives this group a formula of its own."),
    )
    is_lump_sum = models.BooleanField(
        _("lump sum"),
        default=False,
        help_text=_("Its rate is the price of the whole line, which is accepted by amount."),
    )
    quantity = models.DecimalField(
        _("quantity in the estimate"),
        max_digits=13,
        decimal_places=4,
        null=True,
        blank=True,
        help_text=_("Only where the contract fixes it. No more can be accepted."),
    )
    due_on = models.DateField(
        _("supplier is late after"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("Only if the delay is the supplier's fault. No later rise then applies."),
    )

    key_field = "code"

    class Meta:
        verbose_name = _("rate item")
        verbose_name_plural = _("rate items")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "code"],
                name="one_item_a_code",
                violation_error_message=_("Another item of this contract has this code."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("contracts:item", args=[self.pk])

    def clean(self) -> None:
        if self.quantity is not None and self.is_lump_sum:
            raise ValidationError(
                {"quantity": _("Only an item priced by the unit has a quantity.")}
            )
        if self.quantity is not None and self.quantity <= 0:
            raise ValidationError({"quantity": _("The quantity must be above zero.")})

    @property
    def plain_quantity(self) -> Decimal | None:
        return None if self.quantity is None else trimmed(self.quantity)


def typed_places(amount: Decimal) -> int:
    """A rate's `places`, from its amount as somebody gave it."""
    return min(max(-int(Decimal(amount).as_tuple().exponent), 2), 6)


class Rate(Owned):
    """An item's price without VAT, from a day on. One that an amendment set never changes."""

    item = models.ForeignKey(RateItem, models.CASCADE, related_name="rates", verbose_name=_("item"))
    amount = models.DecimalField(
        _("rate without VAT"),
        max_digits=15,
        decimal_places=6,
        validators=[MinValueValidator(Decimal(0))],
    )
    # The column pads every amount alike, and 0.0100 is recalculated more finely than 0.01.
    places = models.PositiveSmallIntegerField(_("decimals as typed"), default=2, editable=False)
    starts_on = models.DateField(_("applies from"), validators=[validate_day])
    amendment = models.ForeignKey(
        Amendment,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="rates",
        verbose_name=_("amendment"),
    )
    old_amount = models.DecimalField(
        _("rate before the amendment"), max_digits=15, decimal_places=6, null=True, blank=True
    )

    class Meta:
        verbose_name = _("rate")
        verbose_name_plural = _("rates")
        ordering = ["pk"]
        indexes = [models.Index(fields=["item", "starts_on"])]
        constraints = [
            models.CheckConstraint(condition=models.Q(amount__gte=0), name="rate_not_negative"),
            models.UniqueConstraint(
                fields=["item", "starts_on"],
                condition=models.Q(amendment=None),
                name="one_typed_rate_a_day",
            ),
            models.UniqueConstraint(fields=["amendment", "item"], name="one_rate_an_amendment"),
        ]

    def __str__(self) -> str:
        return f"{display.money(self.amount, places=self.places)} ({display.day(self.starts_on)})"
