"""Pledged property, its valuations, and the firms that value and insure it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from contracts.models import Party
from core import display
from core.models import Owned
from core.money import trimmed
from lending.models.agreement import Agreement
from lending.models.columns import money
from lending.models.security_labels import ASSETS
from lending.rules.collateral import Asset, Basis, Item, Value
from lending.rules.terms import LARGEST_AMOUNT


def amount(label: StrOrPromise, least: str = "0.01", **options: Any) -> Any:
    limits = [MinValueValidator(Decimal(least)), MaxValueValidator(LARGEST_AMOUNT)]
    return money(label, validators=limits, **options)


class Trade(models.TextChoices):
    INSURER = "insurer", _("Insurer")
    VALUER = "valuer", _("Valuer")


class Firm(Owned):
    """The bank's lists of insurers (5.9) and valuers (1.29), and the firms outside them."""

    name = models.CharField(_("name"), max_length=200)
    trade = models.CharField(_("kind"), max_length=10, choices=Trade)
    is_accepted = models.BooleanField(_("accepted by the bank"), default=True)
    withdrawn_on = models.DateField(
        _("no longer accepted from"),
        null=True,
        blank=True,
        help_text=_("Its earlier policies and reports stay good for the days before."),
    )

    class Meta:
        verbose_name = _("insurer or valuer")
        verbose_name_plural = _("insurers and valuers")
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "name", "trade"],
                name="one_firm_a_name",
                violation_error_message=_("This firm is on the list already."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_firm_change", args=[self.pk])

    @property
    def unaccepted_on(self) -> date | None:
        return self.withdrawn_on if self.is_accepted else date.min

    def is_accepted_on(self, day: date) -> bool:
        return day < (self.unaccepted_on or date.max)


class Collateral(Owned):
    """Property mortgaged or pledged for all the facilities of one agreement."""

    agreement = models.ForeignKey(
        Agreement, models.PROTECT, related_name="collateral", verbose_name=_("credit agreement")
    )
    name = models.CharField(_("description"), max_length=200)
    asset = models.CharField(_("kind of property"), max_length=20, choices=ASSETS)
    owner = models.ForeignKey(
        Party,
        models.PROTECT,
        related_name="+",
        blank=True,
        verbose_name=_("owner"),
        help_text=_("Leave empty if it is the customer."),
    )
    register_number = models.CharField(_("number in the register"), max_length=100, blank=True)
    pledged_on = models.DateField(_("pledged on"))
    counted_percent = models.DecimalField(
        _("share of its value that counts, %"),
        max_digits=5,
        decimal_places=2,
        default=Decimal(100),
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text=_("Less than 100 for a haircut, or where it also secures another debt."),
    )
    revaluation_requested_on = models.DateField(
        _("six-monthly valuations requested on"), null=True, blank=True
    )
    has_glass = models.BooleanField(_("has glass, which must be insured too"), default=False)
    released_on = models.DateField(_("released on"), null=True, blank=True)
    note = models.TextField(_("note"), max_length=2000, blank=True)

    class Meta:
        verbose_name = _("item of collateral")
        verbose_name_plural = _("collateral")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(released_on__lt=models.F("pledged_on")),
                name="collateral_is_released_after_its_pledge",
                violation_error_message=_("The last day is before the first."),
            )
        ]
        indexes = [models.Index(fields=["organisation", "-id"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_collateral_change", args=[self.pk])

    @property
    def item(self) -> Item:
        valuations = sorted(self.valuations.all(), key=lambda one: one.pk)
        return Item(
            name=self.name,
            asset=Asset(self.asset),
            pledged_on=self.pledged_on,
            released_on=self.released_on,
            has_glass=self.has_glass,
            counted_percent=trimmed(self.counted_percent),
            values=tuple(value for one in valuations for value in one.values),
        )


class Valuation(Owned):
    """A valuer's report (1.29) or, without a valuer, figures from the accounts or an invoice."""

    collateral = models.ForeignKey(
        Collateral, models.PROTECT, related_name="valuations", verbose_name=_("item of collateral")
    )
    on = models.DateField(_("valued on"))
    valuer = models.ForeignKey(
        Firm,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"trade": Trade.VALUER},
        verbose_name=_("valuer"),
        help_text=_("Leave empty for a figure from the accounts or an invoice."),
    )
    received_on = models.DateField(
        _("received on"), blank=True, help_text=_("By default the day of the valuation.")
    )
    market_value = amount(_("market value, EUR"), "0", null=True, blank=True)
    replacement_value = amount(_("replacement value, EUR"), "0", null=True, blank=True)
    book_value = amount(_("book value, EUR"), "0", null=True, blank=True)
    acquisition_value = amount(_("acquisition value, EUR"), "0", null=True, blank=True)

    class Meta:
        verbose_name = _("valuation")
        verbose_name_plural = _("valuations")
        ordering = ["-on", "-pk"]
        indexes = [models.Index(fields=["organisation", "-on", "-id"])]

    def __str__(self) -> str:
        return str(_("Valuation of %(day)s") % {"day": display.day(self.on)})

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_collateral_change", args=[self.collateral_id])

    @property
    def values(self) -> list[Value]:
        stated = ((basis, getattr(self, f"{basis}_value")) for basis in Basis)
        return [Value(self.on, basis, value) for basis, value in stated if value is not None]
