import uuid
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import display
from core.forms import validate_day
from core.models import Owned, Role
from core.money import trimmed
from freight.models.limits import (
    CURRENCY_CODE,
    LEAST_RATE,
    MOST_BANDS,
    MOST_MONEY,
    MOST_RATE,
    between,
)
from freight.rules import fuel
from freight.rules.averages import Averaging
from freight.rules.factor import STATED_COST_SHARE_PERCENT, Terms
from freight.rules.price import HOME_CURRENCY
from series.models import Kind, Series


class Side(models.TextChoices):
    CARRIER = "carrier", _("We are the carrier, and publish the factors")
    SHIPPER = "shipper", _("We are the shipper, and enter the factors that the carrier published")


class FuelMethod(models.TextChoices):
    NONE = "none", _("No fuel adjustment")
    ENTERED = "entered", _("Entered month by month")
    BANDS = "bands", _("From the price of diesel, by a table of bands")
    STEPS = "steps", _("From the price of diesel, by steps")
    SHARE = "share", _("From the price of diesel, as a share of its change")


_FUEL_NEEDS: dict[str, tuple[str, ...]] = {
    FuelMethod.ENTERED: ("fuel_from_month",),
    FuelMethod.BANDS: ("fuel_from_month", "diesel"),
    FuelMethod.STEPS: ("fuel_from_month", "diesel", "fuel_base_price", "fuel_step", "fuel_percent"),
    FuelMethod.SHARE: ("fuel_from_month", "diesel", "fuel_base_price", "fuel_percent"),
}
_PRICE = between(Decimal("0.0001"), MOST_MONEY)


class Scheme(Owned):
    """One carrier's currency and fuel adjustment."""

    name = models.CharField(_("name"), max_length=200)
    side = models.CharField(_("our side"), max_length=10, choices=Side, default=Side.CARRIER)
    first_month = models.DateField(
        _("first month of orders"),
        validators=[validate_day],
        help_text=_("Factors are worked out from the month before it."),
    )
    rate = models.CharField(
        _("NBP rate"),
        max_length=3,
        choices=[("ask", _("Selling rate (table C)")), ("mid", _("Mid rate (table A)"))],
        default="ask",
    )
    averaging = models.CharField(
        _("monthly average"),
        max_length=20,
        choices=[
            (Averaging.CALENDAR_DAYS.value, _("Over every calendar day")),
            (Averaging.TABLES.value, _("Over the tables only")),
        ],
        default=Averaging.CALENDAR_DAYS.value,
    )
    never_negative = models.BooleanField(_("the factor is never below zero"), default=False)
    publishes_automatically = models.BooleanField(
        _("publish each factor as soon as its month is complete"), default=False
    )
    is_public = models.BooleanField(
        _("show the published factors on a public page"),
        default=False,
        help_text=_("Anyone with its address sees the scheme's name and its published factors."),
    )
    public_key = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)

    fuel_method = models.CharField(
        _("fuel adjustment"), max_length=10, choices=FuelMethod, default=FuelMethod.NONE
    )
    fuel_from_month = models.DateField(
        _("for orders from"), null=True, blank=True, validators=[validate_day]
    )
    diesel = models.ForeignKey(
        Series,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kind": Kind.PRICE, "frequency__in": ["daily", "monthly"]},
        verbose_name=_("diesel prices"),
        help_text=_("A price series of your own. Add it under Figures."),
    )
    fuel_lag_months = models.PositiveSmallIntegerField(
        _("lag in months"),
        default=1,
        validators=[MaxValueValidator(12)],
        help_text=_("With 1, March's orders follow February's diesel."),
    )
    fuel_base_price = models.DecimalField(
        _("base price of diesel"),
        max_digits=13,
        decimal_places=4,
        null=True,
        blank=True,
        validators=_PRICE,
    )
    fuel_step = models.DecimalField(
        _("size of a step"),
        max_digits=13,
        decimal_places=4,
        null=True,
        blank=True,
        validators=_PRICE,
    )
    fuel_percent = models.DecimalField(
        _("percent for a step, or fuel's share of costs"),
        max_digits=7,
        decimal_places=4,
        null=True,
        blank=True,
        validators=between(0, 100),
    )
    # [lower bound, percent] pairs, as text. The table is always replaced whole.
    fuel_bands = models.JSONField(_("fuel bands"), default=list, blank=True)
    fuel_never_negative = models.BooleanField(
        _("the fuel adjustment is never below zero"), default=False
    )

    class Meta:
        verbose_name = _("freight scheme")
        verbose_name_plural = _("freight schemes")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "name"],
                name="one_scheme_a_name",
                violation_error_message=_("Another scheme has this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("freight:scheme", args=[self.pk])

    def clean(self) -> None:
        self.first_month = self.first_month and self.first_month.replace(day=1)
        self.fuel_from_month = self.fuel_from_month and self.fuel_from_month.replace(day=1)
        faults = {
            name: _("This kind of fuel adjustment needs it.")
            for name in _FUEL_NEEDS.get(self.fuel_method, ())
            if getattr(self, name) is None
        }
        for name in ("publishes_automatically", "is_public"):
            if getattr(self, name) and not self.is_ours:
                faults[name] = _("Only the carrier publishes factors.")
        if len(self.bands) > MOST_BANDS:
            faults["fuel_bands"] = _("There are too many bands.")
        elif len(dict(self.bands)) < len(self.bands):
            faults["fuel_bands"] = _("Two bands start at the same price.")
        if faults:
            raise ValidationError(faults)

    @property
    def is_ours(self) -> bool:
        return self.side == Side.CARRIER

    @property
    def public_path(self) -> str:
        return reverse("freight:public", args=[self.public_key]) if self.is_public else ""

    @property
    def bands(self) -> tuple[tuple[Decimal, Decimal], ...]:
        return tuple(sorted((Decimal(low), Decimal(percent)) for low, percent in self.fuel_bands))

    @property
    def has_fuel(self) -> bool:
        return self.fuel_method != FuelMethod.NONE

    @property
    def entering_role(self) -> Role:
        """Entering a factor into our own scheme publishes it."""
        return Role.APPROVER if self.is_ours else Role.OFFICER

    @property
    def editing_role(self) -> Role:
        """Where factors publish themselves, changing their terms is as good as publishing."""
        return Role.APPROVER if self.publishes_automatically else Role.OFFICER

    def adjusts_fuel_on(self, day: date) -> bool:
        return self.has_fuel and day >= (self.fuel_from_month or day)

    @property
    def fuel_terms(self) -> fuel.FuelTerms | None:
        """None where the percentage does not follow diesel."""
        base, step, percent = (
            trimmed(value or Decimal(0))
            for value in (self.fuel_base_price, self.fuel_step, self.fuel_percent)
        )
        formulas: dict[str, fuel.Formula] = {
            FuelMethod.BANDS: fuel.Bands(self.bands),
            FuelMethod.STEPS: fuel.Steps(base, step, percent),
            FuelMethod.SHARE: fuel.Share(base, percent),
        }
        if (formula := formulas.get(self.fuel_method)) is None:
            return None
        return fuel.FuelTerms(formula, self.fuel_lag_months, self.fuel_never_negative)


class CurrencyTerms(Owned):
    """A currency's BR and F from a month on (clauses 4 and 9). Earlier months keep theirs."""

    scheme = models.ForeignKey(
        Scheme, models.CASCADE, related_name="terms", verbose_name=_("freight scheme")
    )
    currency = models.CharField(_("currency"), max_length=3, validators=[CURRENCY_CODE])
    from_month = models.DateField(
        _("from the factor of"),
        validators=[validate_day],
        help_text=_("The month of the exchange rates. Its factor prices the next month's orders."),
    )
    base_rate = models.DecimalField(
        _("base rate (BR)"),
        max_digits=12,
        decimal_places=8,
        null=True,
        blank=True,
        validators=between(LEAST_RATE, MOST_RATE),
        help_text=_("Złoty for one unit. Left empty, the average of 2007."),
    )
    cost_share_percent = models.DecimalField(
        _("cost share (F), %"),
        max_digits=7,
        decimal_places=4,
        default=STATED_COST_SHARE_PERCENT,
        validators=between(0, 100),
    )
    series = models.ForeignKey(
        Series,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={
            "kind": Kind.EXCHANGE_RATE,
            "frequency": "daily",
            "organisation__isnull": False,
        },
        verbose_name=_("own exchange rates"),
        help_text=_("Left empty, NBP's tables."),
    )

    class Meta:
        verbose_name = _("terms of a currency")
        verbose_name_plural = _("terms of currencies")
        ordering = ["currency", "from_month"]
        constraints = [
            models.UniqueConstraint(
                fields=["scheme", "currency", "from_month"], name="one_set_of_terms_a_month"
            )
        ]

    def __str__(self) -> str:
        return f"{self.currency}, {display.month(self.from_month)}"

    def clean(self) -> None:
        if self.currency == HOME_CURRENCY:
            raise ValidationError({"currency": _("A price in złoty has no currency adjustment.")})
        if self.series and self.series.currency not in ("", self.currency):
            raise ValidationError({"series": _("This series is of another currency.")})

    def for_rules(self, scheme: Scheme) -> Terms:
        return Terms(
            base_rate=self.base_rate and trimmed(self.base_rate, 2),
            cost_share_percent=trimmed(self.cost_share_percent),
            averaging=Averaging(scheme.averaging),
            rate=scheme.rate,
            never_negative=scheme.never_negative,
        )
