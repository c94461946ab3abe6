from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.models import Owned
from core.sentences import sentence
from freight.models.adjustment_columns import PERCENT_FIELDS, percent_columns
from freight.models.factor import Publication
from freight.models.limits import between
from freight.models.order import Carriage, TransportOrder

USUAL_TOLERANCE = Decimal("0.01")


class Verdict(models.TextChoices):
    CORRECT = "correct", _("Correct")
    OVERBILLED = "overbilled", _("Billed too much")
    UNDERBILLED = "underbilled", _("Billed too little")
    DUPLICATE = "duplicate", _("Duplicate")
    CREDIT = "credit", _("Credit line")
    CREDITED = "credited", _("Credited already")
    UNCHECKED = "unchecked", _("Cannot be checked")


DIFFERING = (Verdict.OVERBILLED, Verdict.UNDERBILLED, Verdict.DUPLICATE)


class Invoice(Owned):
    """A carrier's invoice, with the totals of its last check."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="freight_invoices", verbose_name=_("contract")
    )
    number = models.CharField(_("invoice number"), max_length=60)
    currency = models.CharField(_("currency"), max_length=3)
    tolerance = models.DecimalField(
        _("tolerance"),
        max_digits=7,
        decimal_places=2,
        default=USUAL_TOLERANCE,
        validators=between(0, 10_000),
        help_text=_("A line that differs by no more than this amount counts as correct."),
    )
    # Something that the check rested on has changed, and it will be run again.
    is_outdated = models.BooleanField(_("being checked again"), default=True)
    checked_at = models.DateTimeField(_("checked"), default=timezone.now)
    line_count = models.PositiveIntegerField(_("lines"), default=0)
    differing_count = models.PositiveIntegerField(_("lines that differ"), default=0)
    unchecked_count = models.PositiveIntegerField(_("lines not checked"), default=0)
    billed = models.DecimalField(_("billed"), max_digits=15, decimal_places=2, default=0)
    overbilled = models.DecimalField(
        _("billed too much"), max_digits=15, decimal_places=2, default=0
    )
    underbilled = models.DecimalField(
        _("billed too little"), max_digits=15, decimal_places=2, default=0
    )

    class Meta:
        verbose_name = _("invoice check")
        verbose_name_plural = _("invoice checks")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organisation", "-id"])]
        constraints = [
            models.UniqueConstraint(fields=["contract", "number"], name="one_invoice_a_number")
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("freight:invoice", args=[self.pk])

    @property
    def balance(self) -> Decimal:
        """What the carrier owes back."""
        return self.overbilled - self.underbilled


class InvoiceLine(Carriage):
    invoice = models.ForeignKey(
        Invoice, models.CASCADE, related_name="lines", verbose_name=_("invoice check")
    )
    position = models.PositiveIntegerField(_("line"))
    stated_on = models.DateField(_("order date on the invoice"), null=True, blank=True)
    billed = models.DecimalField(_("billed"), max_digits=11, decimal_places=2)
    billed_base = models.DecimalField(
        _("base price on the invoice"), max_digits=11, decimal_places=2, null=True, blank=True
    )

    verdict = models.CharField(
        _("finding"), max_length=12, choices=Verdict, default=Verdict.UNCHECKED
    )
    order = models.ForeignKey(
        TransportOrder,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="invoice_lines",
        verbose_name=_("transport order"),
    )
    publication = models.ForeignKey(
        Publication,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("published factor"),
    )
    ordered_on = models.DateField(_("taken on"), null=True, blank=True)
    base_price = models.DecimalField(
        _("base price"), max_digits=11, decimal_places=2, null=True, blank=True
    )
    vars().update(percent_columns())
    expected = models.DecimalField(
        _("should be"), max_digits=14, decimal_places=2, null=True, blank=True
    )
    difference = models.DecimalField(
        _("difference"), max_digits=14, decimal_places=2, null=True, blank=True
    )
    cause = models.CharField(_("likely cause"), max_length=30, blank=True)
    steps = models.JSONField(default=list, blank=True, editable=False)

    # What the file states, and what the check finds.
    STATED = (
        *("reference", "billed", "billed_base", "stated_on", "origin", "destination"),
        *("weight_kg", "pallets", "full_load"),
    )
    COPIED = ("publication_id", "ordered_on", "base_price", *PERCENT_FIELDS)
    FOUND = ("verdict", "order", *COPIED, "expected", "difference", "cause", "steps")

    class Meta:
        verbose_name = _("invoice line")
        verbose_name_plural = _("invoice lines")
        ordering = ["invoice_id", "position"]
        indexes = [models.Index(fields=["organisation", "reference"])]
        constraints = [
            models.UniqueConstraint(fields=["invoice", "position"], name="one_invoice_line_a_place")
        ]

    @property
    def explanation(self) -> str:
        return " ".join(sentence(step["code"], step["values"]) for step in self.steps)
