from django.db import models
from django.utils.translation import gettext_lazy as _

from core import display
from lending.models import labels
from lending.models.columns import money
from lending.models.facility import Facility
from lending.models.posted import Posted


class Account(models.TextChoices):
    SETTLEMENT = "settlement", _("Customers' and settlement accounts")
    OPENING = "opening", _("Balances brought in")
    LOANS = "loans", _("Principal not yet due")
    PRINCIPAL_DUE = "principal-due", _("Principal due")
    INTEREST_DUE = "interest-due", _("Interest due")
    FEES_DUE = "fees-due", _("Fees and costs due")
    PENALTIES_DUE = "penalties-due", _("Default interest and penalties due")
    ACCRUED = "accrued", _("Accrued income")
    ADVANCES = "advances", _("Owed to customers: advances and overpayments")
    COVER = "cover", _("Cover accounts")
    INTEREST_INCOME = "interest-income", _("Interest income")
    FEE_INCOME = "fee-income", _("Fee income")
    PENALTY_INCOME = "penalty-income", _("Default interest and penalty income")
    COSTS_RECOVERED = "costs-recovered", _("Costs passed on")
    WAIVED = "waived", _("Dues waived")
    COMPENSATION = "compensation", _("Default interest paid by the bank")


class JournalEntry(Posted):
    """One debit and its equal credit. A correction that takes money back swaps the two."""

    facility = models.ForeignKey(
        Facility, models.PROTECT, related_name="journal", verbose_name=_("facility"), db_index=False
    )
    key = models.CharField(max_length=200)
    posting = models.CharField(_("posting"), max_length=20, choices=labels.POSTINGS)
    kind = models.CharField(_("kind"), max_length=30, choices=labels.KINDS, blank=True)
    debit = models.CharField(_("debit account"), max_length=20, choices=Account)
    credit = models.CharField(_("credit account"), max_length=20, choices=Account)
    amount = money(_("amount"))
    currency = models.CharField(_("currency"), max_length=3)

    class Meta:
        verbose_name = _("journal entry")
        verbose_name_plural = _("journal entries")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(amount__gt=0) & ~models.Q(debit=models.F("credit")),
                name="an_entry_moves_money_between_two_accounts",
            ),
        ]
        indexes = [
            models.Index(fields=["facility", "on"]),
            models.Index(fields=["organisation", "booked_on"]),
            models.Index(fields=["organisation", "-id"]),
        ]

    def __str__(self) -> str:
        amount = display.money(self.amount, self.currency)
        return f"{self.get_posting_display()} {amount}, {display.day(self.on)}"
