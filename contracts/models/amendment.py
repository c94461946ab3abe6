from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models.contract import Contract
from core.forms import validate_day
from core.models import AppendOnly, Owned, User


class Amendment(Owned, AppendOnly):
    """A signed change of rates. It stands until it has a `reversal`."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="amendments", verbose_name=_("contract")
    )
    number = models.PositiveIntegerField(_("amendment number"))
    # The key of the domain that worked it out; empty for one that was typed in.
    domain = models.CharField(max_length=30, blank=True, editable=False)
    signed_on = models.DateField(_("signed on"), validators=[validate_day])
    effective_on = models.DateField(_("new rates apply from"), validators=[validate_day])
    old_value = models.DecimalField(
        _("contract value before"), max_digits=14, decimal_places=2, null=True, blank=True
    )
    new_value = models.DecimalField(
        _("new contract value"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )
    note = models.CharField(_("note"), max_length=500, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))
    recorded_at = models.DateTimeField(_("recorded"), auto_now_add=True)

    class Meta:
        verbose_name = _("amendment")
        verbose_name_plural = _("amendments")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organisation", "signed_on"])]
        constraints = [
            models.UniqueConstraint(fields=["contract", "number"], name="one_amendment_a_number")
        ]

    def __str__(self) -> str:
        return _("Amendment %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("contracts:amendment", args=[self.pk])

    @property
    def is_reversed(self) -> bool:
        return hasattr(self, "reversal")


class Reversal(Owned, AppendOnly):
    """Says that an amendment was a mistake: its rates count as never having applied."""

    amendment = models.OneToOneField(
        Amendment, models.PROTECT, related_name="reversal", verbose_name=_("amendment")
    )
    reason = models.CharField(_("reason"), max_length=500)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))
    recorded_at = models.DateTimeField(_("recorded"), auto_now_add=True)

    class Meta:
        verbose_name = _("reversal")
        verbose_name_plural = _("reversals")

    def __str__(self) -> str:
        return self.reason
