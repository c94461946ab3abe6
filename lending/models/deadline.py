from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import display
from core.models import Owned, User
from core.steps import Step
from lending.models.agreement import Agreement
from lending.models.collateral import Collateral, amount
from lending.models.event import FacilityEvent
from lending.models.facility import Facility
from lending.models.insurance import InsuredEvent, Policy, stands
from lending.models.security_labels import DUTIES
from lending.rules import deadlines
from lending.rules.deadlines import Duty, Remedy
from lending.rules.insurance import assess

# Staff enter these. The others follow from an item's records.
ENTERED = (
    Duty.VALUATION,
    Duty.ADDITIONAL_SECURITY,
    Duty.PLEDGE,
    Duty.POLICY_COPY,
    Duty.ORIGINALS,
    Duty.PREMIUM,
    Duty.PAYOUT,
    Duty.RELEASE,
    Duty.HIGHER_COSTS,
    Duty.OTHER,
)
# Only the report, the policy or the release itself meets these.
_MET_BY_RECORD = (Duty.VALUATION, Duty.REVALUATION, Duty.INSURANCE, Duty.RENEWAL, Duty.RELEASE)


class DeadlineStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("deadline", "Open")
    MET = "met", pgettext_lazy("deadline", "Met")
    WAIVED = "waived", pgettext_lazy("deadline", "Waived")
    LAPSED = "lapsed", pgettext_lazy("deadline", "No longer applies")


class Deadline(Owned):
    """A dated obligation of the customer or the bank under an agreement."""

    agreement = models.ForeignKey(
        Agreement, models.PROTECT, related_name="deadlines", verbose_name=_("credit agreement")
    )
    duty = models.CharField(_("obligation"), max_length=20, choices=DUTIES)
    start_on = models.DateField(_("counted from"))
    due_on = models.DateField(_("last day"))
    collateral = models.ForeignKey(
        Collateral,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="deadlines",
        verbose_name=_("item of collateral"),
    )
    facility = models.ForeignKey(
        Facility,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("facility"),
    )
    amount = amount(_("amount"), null=True, blank=True)
    note = models.CharField(_("note"), max_length=500, blank=True)

    # Only on one that follows from an item's records (`rules.duties.Implied`).
    key = models.CharField(max_length=100, blank=True)
    policy = models.ForeignKey(Policy, models.SET_NULL, null=True, blank=True, related_name="+")
    loss = models.ForeignKey(InsuredEvent, models.SET_NULL, null=True, blank=True, related_name="+")

    status = models.CharField(
        _("status"), max_length=10, choices=DeadlineStatus, default=DeadlineStatus.OPEN
    )
    met_on = models.DateField(_("met on"), null=True, blank=True)
    # Who marked it as met or waived it. Without that, the status follows the records.
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    waiver_reason = models.CharField(_("reason"), max_length=500, blank=True)

    # The customer's penalty or the bank's default interest, and what the bank passed on.
    sanction = models.ForeignKey(
        FacilityEvent, models.PROTECT, null=True, blank=True, related_name="+"
    )
    costs = models.ForeignKey(
        FacilityEvent, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta:
        verbose_name = _("deadline")
        verbose_name_plural = _("deadlines")
        ordering = ["due_on", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["collateral", "key"], condition=~models.Q(key=""), name="one_deadline_a_key"
            ),
            models.CheckConstraint(
                condition=models.Q(status="met", met_on__isnull=False)
                | ~models.Q(status="met") & models.Q(met_on=None),
                name="a_met_deadline_has_its_day",
            ),
        ]
        indexes = [
            models.Index(fields=["organisation", "status", "due_on", "id"]),
            models.Index(fields=["organisation", "due_on", "id"]),
        ]

    def __str__(self) -> str:
        return f"{self.get_duty_display()}, {display.day(self.due_on)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_deadline_change", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status == DeadlineStatus.OPEN

    @property
    def is_the_banks(self) -> bool:
        return self.duty in deadlines.OF_THE_BANK

    @property
    def clause(self) -> str:
        return deadlines.LIMITS[Duty(self.duty)].clause

    @property
    def steps(self) -> list[Step]:
        """For a gap in the insurance, also what was lacking on its first day."""
        steps = [deadlines.explain(Duty(self.duty), self.start_on, self.due_on)]
        if self.duty == Duty.INSURANCE and self.collateral:
            covers = [policy.cover for policy in self.collateral.policies.select_related("insurer")]
            steps[:0] = assess(self.collateral.item, covers, self.due_on).steps
        return steps

    @property
    def may_be_marked_met(self) -> bool:
        return self.is_open and self.duty not in _MET_BY_RECORD

    @property
    def is_missed(self) -> bool:
        """As of today. One that was met late stays missed."""
        counts = self.status in (DeadlineStatus.OPEN, DeadlineStatus.MET)
        return counts and deadlines.is_missed(self.due_on, self.met_on, timezone.localdate())

    @property
    def label(self) -> str:
        if self.is_missed:
            return str(_("Missed") if self.is_open else _("Met late"))
        return self.get_status_display()

    @property
    def style(self) -> str:
        """Of its tag on a page."""
        if self.is_missed:
            return "unpaid" if self.is_open else "pending"
        return "paid" if self.met_on else ""

    def remedies(self, on: date) -> list[Remedy]:
        """One sanction for each missed obligation (6.13), unless it was rejected or reversed."""
        if self.status not in (DeadlineStatus.OPEN, DeadlineStatus.MET):
            return []
        found = deadlines.remedies(Duty(self.duty), self.due_on, self.met_on, on)
        sanctions = (Remedy.PENALTY, Remedy.DEFAULT_INTEREST)
        return [
            remedy
            for remedy in found
            if not stands(self.sanction if remedy in sanctions else self.costs)
        ]
