from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import display
from core.models import Owned
from core.money import ZERO
from lending.models.collateral import Collateral, Firm, Trade, amount
from lending.models.event import EventStatus, FacilityEvent
from lending.rules.duties import Loss, PolicyFile
from lending.rules.insurance import Cover, Risk


def all_risks() -> list[str]:
    return [risk.value for risk in Risk]


def validate_risks(risks: object) -> None:
    if not isinstance(risks, list) or any(risk not in all_risks() for risk in risks):
        raise ValidationError(_("Choose from the listed risks."))


class Policy(Owned):
    """One item's insurance. A policy on several items is entered on each, with that item's sum."""

    collateral = models.ForeignKey(
        Collateral, models.PROTECT, related_name="policies", verbose_name=_("item of collateral")
    )
    insurer = models.ForeignKey(
        Firm,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"trade": Trade.INSURER},
        verbose_name=_("insurer"),
    )
    number = models.CharField(_("policy number"), max_length=60)
    concluded_on = models.DateField(_("concluded on"))
    starts_on = models.DateField(_("first day of cover"))
    ends_on = models.DateField(_("last day of cover"))
    sum_insured = amount(_("sum insured, EUR"))
    risks = models.JSONField(
        _("risks covered"), default=all_risks, blank=True, validators=[validate_risks]
    )
    bank_is_beneficiary = models.BooleanField(_("the bank is the beneficiary"), default=True)
    copy_received_on = models.DateField(_("copy received on"), null=True, blank=True)

    premium = amount(_("each premium, EUR"), null=True, blank=True)
    first_premium_on = models.DateField(_("first premium to watch, due on"), null=True, blank=True)
    months_between_premiums = models.PositiveSmallIntegerField(
        _("months between premiums"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text=_("Leave empty for a single premium."),
    )
    proof_requested_on = models.DateField(
        _("proof of each payment requested on"), null=True, blank=True
    )

    class Meta:
        verbose_name = _("insurance policy")
        verbose_name_plural = _("insurance policies")
        ordering = ["-ends_on", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["collateral", "insurer", "number", "starts_on"],
                name="a_policy_counts_once",
                violation_error_message=_("This policy is entered already."),
            )
        ]
        indexes = [models.Index(fields=["organisation", "-ends_on", "-id"])]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_collateral_change", args=[self.collateral_id])

    @property
    def cover(self) -> Cover:
        return Cover(
            number=self.number,
            starts_on=self.starts_on,
            ends_on=self.ends_on,
            sum_insured=self.sum_insured,
            risks=frozenset(map(Risk, self.risks)),
            bank_is_beneficiary=self.bank_is_beneficiary,
            unaccepted_on=self.insurer.unaccepted_on,
        )

    def file(self, premiums_paid: Mapping[date, date]) -> PolicyFile:
        return PolicyFile(
            id=self.pk,
            cover=self.cover,
            concluded_on=self.concluded_on,
            copy_received_on=self.copy_received_on,
            premium=self.premium,
            first_premium_on=self.first_premium_on,
            months_between_premiums=self.months_between_premiums,
            premiums_paid=premiums_paid,
            proof_requested_on=self.proof_requested_on,
            losses=tuple(Loss(one.pk, one.on, one.notified_on) for one in self.losses.all()),
        )


class InsuredEvent(Owned):
    policy = models.ForeignKey(
        Policy, models.PROTECT, related_name="losses", verbose_name=_("insurance policy")
    )
    on = models.DateField(_("happened on"))
    description = models.CharField(_("description"), max_length=200)
    notified_on = models.DateField(_("written notice received on"), null=True, blank=True)
    benefit = amount(_("benefit received by the bank, EUR"), null=True, blank=True)
    # The payments that put the benefit towards the credit (5.16).
    uses = models.ManyToManyField(FacilityEvent, related_name="+", editable=False)

    class Meta:
        verbose_name = _("insured event")
        verbose_name_plural = _("insured events")
        ordering = ["-on", "-pk"]
        indexes = [models.Index(fields=["organisation", "-on", "-id"])]

    def __str__(self) -> str:
        return f"{self.description}, {display.day(self.on)}"

    def get_absolute_url(self) -> str:
        return self.policy.get_absolute_url()

    @property
    def collateral(self) -> Collateral:
        return self.policy.collateral

    @property
    def benefit_left(self) -> Decimal:
        uses = self.uses.all() if self.pk else ()
        used = (entry.amount or ZERO for entry in uses if stands(entry))
        return (self.benefit or ZERO) - sum(used, ZERO)


def stands(entry: FacilityEvent | None) -> bool:
    """It is booked, or may yet be."""
    return entry is not None and entry.status in (EventStatus.PENDING, EventStatus.BOOKED)
