"""Bank statements, and what became of each of their lines."""

from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import display
from core.models import AppendOnly, Owned, User
from core.sentences import sentence
from lending.models.columns import money
from lending.models.event import FacilityEvent
from lending.models.facility import Facility


class BankStatement(Owned, AppendOnly):
    """One account in one currency. It holds the lines that no earlier statement had."""

    account = models.CharField(_("account"), max_length=34)
    currency = models.CharField(_("currency"), max_length=3)
    number = models.CharField(_("statement number"), max_length=140, blank=True)
    first_on = models.DateField(_("first day"))
    last_on = models.DateField(_("last day"))
    opening = money(_("opening balance"), null=True, blank=True)
    closing = money(_("closing balance"), null=True, blank=True)
    # The account that a facility names, as against one of the lender's own.
    is_customers = models.BooleanField(_("a customer's account"), default=False)
    is_substitute = models.BooleanField(_("substitute account"), default=False)
    overdraft = models.ForeignKey(
        Facility,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="statements",
        verbose_name=_("overdraft"),
    )
    # Earlier lines are in the balance that the overdraft began with.
    movements_from_on = models.DateField(null=True, blank=True)
    file_name = models.CharField(_("file"), max_length=255, blank=True)
    imported_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("imported by")
    )
    imported_at = models.DateTimeField(_("imported"), default=timezone.now)

    class Meta:
        verbose_name = _("bank statement")
        verbose_name_plural = _("bank statements")
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["organisation", "-id"]),
            models.Index(fields=["organisation", "account", "last_on"]),
        ]

    def __str__(self) -> str:
        days = dict.fromkeys(map(display.day, (self.first_on, self.last_on)))
        return f"{self.account}, {' – '.join(days)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_bankstatement_change", args=[self.pk])


class LineState(models.TextChoices):
    WAITING = "waiting", _("Needs a decision")
    BOOKED = "booked", pgettext_lazy("statement line", "Booked")
    SET_ASIDE = "set-aside", _("Set aside")


class Why(models.TextChoices):
    """Why a line is in its state. Each has a sentence in `lending.wording.statements`."""

    REFERENCE = "reference"
    TWO_SIGNS = "two_signs"
    OTHER_SIDE = "other_side"
    MOVEMENT = "movement"
    CARRIED = "carried"
    BY_HAND = "by_hand"
    LINKED = "linked"
    REFUND = "refund"
    REVERSED = "reversed"

    UNKNOWN = "unknown"
    UNSURE = "unsure"
    SEVERAL = "several"
    OTHER_PAYER = "other_payer"
    CURRENCY = "currency"
    TOO_MUCH = "too_much"
    ENTERED = "entered"
    REPEAT = "repeat"
    OTHER_ACCOUNT = "other_account"
    RETURNED = "returned"
    REVERSING = "reversing"
    REFUSED = "refused"
    REOPENED = "reopened"

    NO_PAYMENT = "no_payment"
    TOO_EARLY = "too_early"
    DISMISSED = "dismissed"


class StatementLine(Owned):
    """What the bank sent never changes; the fields from `state` on say what was done with it."""

    statement = models.ForeignKey(
        BankStatement, models.PROTECT, related_name="lines", verbose_name=_("bank statement")
    )
    on = models.DateField(_("date"))
    amount = money(_("amount"))
    party_name = models.CharField(_("payer or payee"), max_length=140, blank=True)
    party_account = models.CharField(_("payer's or payee's account"), max_length=34, blank=True)
    reference = models.CharField(_("payment reference"), max_length=140, blank=True)
    details = models.CharField(_("payment details"), max_length=1000, blank=True)
    bank_reference = models.CharField(_("bank's reference"), max_length=140, blank=True)
    is_return = models.BooleanField(default=False)
    # Not the bank's line, but the balance with which an overdraft's first statement opens.
    is_carried = models.BooleanField(default=False)

    state = models.CharField(
        _("status"), max_length=10, choices=LineState, default=LineState.WAITING
    )
    why = models.CharField(max_length=20, choices=[(why.value, why.value) for why in Why])
    why_values = models.JSONField(default=dict, blank=True)
    movement = models.OneToOneField(
        FacilityEvent, models.PROTECT, null=True, blank=True, related_name="+"
    )
    # On an overdraft's account: its movement is an entry that a person made, in `links`.
    is_moved_by_hand = models.BooleanField(default=False, db_default=False)
    payments = models.ManyToManyField(FacilityEvent, blank=True, related_name="statement_lines")
    # Part of its events' keys, so that it can be booked anew once they are reversed.
    attempt = models.PositiveSmallIntegerField(default=1)

    class Meta:
        verbose_name = _("statement line")
        verbose_name_plural = _("statement lines")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(condition=~models.Q(amount=0), name="a_line_moves_money")
        ]
        indexes = [
            models.Index(fields=["organisation", "-id"]),
            models.Index(fields=["organisation", "state", "-id"]),
        ]

    def __str__(self) -> str:
        return f"{display.money(self.amount, self.statement.currency)}, {display.day(self.on)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_statementline_change", args=[self.pk])

    @property
    def explanation(self) -> str:
        return sentence(f"lending.line.{self.why}", self.why_values)

    @property
    def paid(self) -> Decimal:
        """Positive where money went towards the lender: in on its account, out of a customer's."""
        return -self.amount if self.statement.is_customers else self.amount

    @property
    def awaits_movement(self) -> bool:
        since = self.statement.movements_from_on
        return since is not None and self.on >= since and not self.has_moved

    @property
    def has_moved(self) -> bool:
        return self.movement_id is not None or self.is_moved_by_hand

    @property
    def may_be_payment(self) -> bool:
        return self.paid > 0 and not self.awaits_movement

    @property
    def entries(self) -> list[FacilityEvent]:
        linked = dict.fromkeys(link.entry for link in self.links.all())
        return [*filter(None, [self.movement]), *self.payments.all(), *linked]


class LineLink(Owned):
    """So much of a line is the money of an entry that a person made, and books nothing anew."""

    line = models.ForeignKey(StatementLine, models.PROTECT, related_name="links")
    entry = models.ForeignKey(FacilityEvent, models.PROTECT, related_name="line_links")
    amount = money(_("amount"))
    # It stands for the line's movement on an overdraft's account, not for its payment.
    is_movement = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["line", "entry", "is_movement"], name="one_link_a_line_and_entry"
            ),
            models.CheckConstraint(condition=models.Q(amount__gt=0), name="a_link_has_money"),
        ]

    def __str__(self) -> str:
        return f"{self.line}: {self.entry}"
