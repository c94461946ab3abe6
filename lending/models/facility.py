from collections.abc import Collection
from datetime import date
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from stdnum import iban

from contracts.models import Party
from core import codec
from core.models import Owned
from core.money import ZERO
from lending.models import labels
from lending.models.agreement import Agreement
from lending.models.columns import money
from lending.rules.replay import RULES_VERSION
from lending.rules.terms import Terms


def compact(text: str) -> str:
    """An account number or a payment reference as it is stored and matched."""
    return "".join(text.split()).upper()


def validate_account(account: str) -> None:
    if not iban.is_valid(account, check_country=False):
        raise ValidationError(_("This is not a valid IBAN. Check its digits."))


class FacilityStatus(models.TextChoices):
    ACTIVE = "active", pgettext_lazy("facility", "Active")
    HELD = "held", pgettext_lazy("facility", "Held")
    FINISHED = "finished", pgettext_lazy("facility", "Finished")


# Posted under rules that have since been corrected.
OUTDATED = models.Q(rules_version__lt=RULES_VERSION, posted_on__isnull=False)


class Facility(Owned):
    """An annex's terms as signed, and where `lending.ledger.posting` last found it to stand."""

    agreement = models.ForeignKey(
        Agreement, models.PROTECT, related_name="facilities", verbose_name=_("credit agreement")
    )
    customer = models.ForeignKey(
        Party, models.PROTECT, related_name="facilities", verbose_name=_("customer")
    )
    number = models.CharField(_("facility number"), max_length=60)
    purpose = models.CharField(_("purpose"), max_length=200, blank=True)
    payment_reference = models.CharField(_("payment reference"), max_length=35)
    account = models.CharField(
        _("customer's account (IBAN)"), max_length=34, blank=True, validators=[validate_account]
    )
    signed_terms = models.JSONField()
    product = models.CharField(_("product"), max_length=20, choices=labels.PRODUCTS)
    currency = models.CharField(_("currency"), max_length=3)
    in_force_on = models.DateField(_("in force from"))

    # The position at the close of `posted_on`. It holds until `next_close_on`.
    status = models.CharField(
        _("status"), max_length=10, choices=FacilityStatus, default=FacilityStatus.ACTIVE
    )
    posted_on = models.DateField(_("posted through"), null=True, blank=True)
    next_close_on = models.DateField(null=True, blank=True)
    maturity_on = models.DateField(_("maturity"))
    limit = money(pgettext_lazy("amount granted", "credit"), default=ZERO)
    outstanding = money(_("outstanding"), default=ZERO)
    unused = money(_("unused"), default=ZERO)
    reserved = money(_("reserved by guarantees"), default=ZERO)
    # In the facility's currency. What is unpaid in another only sets `unpaid_since_on`.
    unpaid = money(_("due and unpaid"), default=ZERO)
    unpaid_since_on = models.DateField(_("unpaid since"), null=True, blank=True)
    owed_back = money(_("owed to the customer"), default=ZERO, db_default=ZERO)
    rate_percent = models.DecimalField(
        _("interest rate, %"), max_digits=12, decimal_places=6, null=True, blank=True
    )
    next_payment_on = models.DateField(_("next payment on"), null=True, blank=True)
    next_payment = money(_("next payment"), default=ZERO)

    # The rules' state at a recent month's end, from which posting resumes.
    snapshot = models.JSONField(null=True, blank=True)
    snapshot_on = models.DateField(null=True, blank=True)
    # Something changed in days that are posted already, and its corrections are still to come.
    awaits_replay = models.BooleanField(default=False)
    rules_version = models.PositiveSmallIntegerField(default=0, db_default=0)  # last posted under

    class Meta:
        verbose_name = _("facility")
        verbose_name_plural = _("facilities")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "number"], name="one_facility_a_number"
            ),
            models.UniqueConstraint(
                fields=["organisation", "payment_reference"], name="one_facility_a_reference"
            ),
            models.CheckConstraint(
                condition=models.Q(outstanding__gte=0, unused__gte=0, unpaid__gte=0),
                name="facility_position_is_not_negative",
            ),
        ]
        indexes = [
            models.Index(fields=["next_close_on"]),
            models.Index(fields=["rules_version"]),
            models.Index(fields=["organisation", "-id"]),
            models.Index(fields=["organisation", "account"]),
            models.Index(fields=["organisation", "unpaid_since_on"]),
            models.Index(fields=["organisation", "next_payment_on"]),
            models.Index(fields=["organisation", "outstanding"]),
            models.Index(
                fields=["organisation"], condition=models.Q(status="held"), name="facilities_held"
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Terms that a program gives without their defaults are stored whole too."""
        if self._state.adding and self.signed_terms:
            self.signed_terms = codec.dump(codec.load(Terms, self.signed_terms))
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_facility_change", args=[self.pk])

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any]) -> Self:
        """Nothing may resume from a snapshot that other rules took."""
        facility = super().from_db(db, field_names, values)
        if vars(facility).get("rules_version", RULES_VERSION) < RULES_VERSION:
            facility.snapshot = facility.snapshot_on = None
        return facility

    @property
    def is_outdated(self) -> bool:
        return self.posted_on is not None and self.rules_version < RULES_VERSION

    @property
    def terms(self) -> Terms:
        """As signed. Amendments are events."""
        return codec.restore(Terms, self.signed_terms)

    def days_overdue(self, on: date) -> int:
        return max((on - self.unpaid_since_on).days, 0) if self.unpaid_since_on else 0
