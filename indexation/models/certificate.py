"""Payment certificates, and the statements that adjust them."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core import codec, display
from core.dates import Month
from core.forms import validate_day
from core.models import AppendOnly, Owned, User
from indexation.models.names import Names
from indexation.rules.formula.certificates import Reckoning
from indexation.rules.formula.facts import Bill, Occasion


@dataclass(frozen=True, slots=True, kw_only=True)
class CertifiedBill:
    """What a certificate says of one group's work, for its own period and without VAT."""

    group: str = ""
    amount: Decimal
    excluded: Decimal = Decimal("0.00")  # the part of it that the contract does not index

    @property
    def indexed(self) -> Decimal:
        return self.amount - self.excluded


class CertificateStatus(models.TextChoices):
    ENTERED = "entered", pgettext_lazy("certificate", "Not issued")
    ISSUED = "issued", pgettext_lazy("certificate", "Statement issued")
    CANCELLED = "cancelled", pgettext_lazy("certificate", "Cancelled")


class Certificate(Owned):
    """It can be corrected while no statement stands for it."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="certificates", verbose_name=_("contract")
    )
    number = models.CharField(_("certificate number"), max_length=60)
    dated_on = models.DateField(_("date of the certificate"), validators=[validate_day])
    period_ends_on = models.DateField(_("last day of the period"), validators=[validate_day])
    bills = models.JSONField(_("amounts by group"), editable=False)
    # The sums of the bills.
    amount = models.DecimalField(
        _("amount for the period, without VAT"), max_digits=14, decimal_places=2
    )
    excluded = models.DecimalField(_("of which not indexed"), max_digits=14, decimal_places=2)
    currency = models.CharField(_("currency"), max_length=3)
    status = models.CharField(
        _("status"), max_length=10, choices=CertificateStatus, default=CertificateStatus.ENTERED
    )
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))

    # Set by `selectors.certificates.with_adjustments`, from the statement that stands.
    statement_id: int | None
    adjustment: Decimal | None

    class Meta:
        verbose_name = _("payment certificate")
        verbose_name_plural = _("payment certificates")
        ordering = ["-dated_on", "-period_ends_on", "-pk"]
        indexes = [models.Index(fields=["organisation", "dated_on"])]
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "number"],
                condition=~models.Q(status="cancelled"),
                name="one_certificate_a_number",
                violation_error_message=_("This certificate has already been entered."),
            )
        ]

    def __str__(self) -> str:
        return gettext("Certificate %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("indexation:certificate", args=[self.pk])

    def clean(self) -> None:
        faults, concluded_on = {}, self.contract.concluded_on
        if self.dated_on > timezone.localdate():
            faults["dated_on"] = gettext("This day has not come yet.")
        # December's certificate is often dated before the month is out.
        if Month.of(self.period_ends_on) > Month.of(self.dated_on):
            text = gettext("The period cannot end in a later month than the certificate's date.")
            faults["period_ends_on"] = text
        for name in ("dated_on", "period_ends_on"):
            if getattr(self, name) < concluded_on:
                text = gettext("The contract was not concluded until %(day)s.")
                faults[name] = text % {"day": display.day(concluded_on)}
        if faults:
            raise ValidationError(faults)

    @property
    def certified(self) -> tuple[CertifiedBill, ...]:
        return codec.restore(tuple[CertifiedBill, ...], self.bills)

    @property
    def is_entered(self) -> bool:
        return self.status == CertificateStatus.ENTERED

    @property
    def occasion(self) -> Occasion:
        return Occasion(
            on=self.dated_on,
            period_ends_on=self.period_ends_on,
            bills=tuple(Bill(one.group, one.indexed) for one in self.certified),
            number=self.number,
        )


class StatementKind(models.TextChoices):
    CERTIFICATE = "certificate", _("Adjustment of a certificate")
    SETTLEMENT = "settlement", _("Settlement of earlier certificates")
    OPENING = "opening", _("Adjustments made before Ratebook")


@dataclass(frozen=True, kw_only=True)
class Particulars:
    """What a statement prints beside its reckoning."""

    names: Names
    bills: tuple[CertifiedBill, ...]
    own_series: dict[str, str]  # the names by code; an official one is named in each language


class AdjustmentStatement(Owned, AppendOnly):
    """Each starts where the one before it ended, so those that stand add up to the sum paid."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="adjustment_statements", verbose_name=_("contract")
    )
    number = models.PositiveIntegerField(_("number"))
    kind = models.CharField(_("kind"), max_length=12, choices=StatementKind)
    certificate = models.ForeignKey(
        Certificate,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="statements",
        verbose_name=_("payment certificate"),
    )
    issued_on = models.DateField(_("issued on"))
    total = models.DecimalField(_("adjustment without VAT"), max_digits=14, decimal_places=2)
    currency = models.CharField(_("currency"), max_length=3)
    frozen = models.JSONField(editable=False)
    copied = models.JSONField(editable=False)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))

    class Meta:
        verbose_name = _("statement of adjustment")
        verbose_name_plural = _("statements of adjustment")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint("contract", "number", name="one_adjustment_a_number"),
            models.CheckConstraint(
                condition=models.Q(kind="certificate", certificate__isnull=False)
                | (~models.Q(kind="certificate") & models.Q(certificate=None)),
                name="only_its_statement_names_a_certificate",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Statement of adjustment No. %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("indexation:statement", args=[self.pk])

    @cached_property
    def reckoning(self) -> Reckoning:
        return codec.restore(Reckoning, self.frozen)

    @cached_property
    def particulars(self) -> Particulars:
        return codec.restore(Particulars, self.copied)

    @property
    def stands(self) -> bool:
        return not hasattr(self, "reversal")


class AdjustmentReversal(Owned, AppendOnly):
    statement = models.OneToOneField(
        AdjustmentStatement,
        models.PROTECT,
        related_name="reversal",
        verbose_name=_("statement of adjustment"),
    )
    reason = models.TextField(_("reason"), max_length=2000)
    reversed_on = models.DateField(_("reversed on"))
    reversed_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))

    class Meta:
        verbose_name = _("reversal of an adjustment")
        verbose_name_plural = _("reversals of adjustments")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.statement)

    def get_absolute_url(self) -> str:
        return self.statement.get_absolute_url()
