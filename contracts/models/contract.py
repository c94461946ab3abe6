import uuid
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models.keyed import Keyed
from contracts.models.party import Party
from core.forms import validate_day
from core.models import Owned, User


class Side(models.TextChoices):
    BUYER = "buyer", _("Buyer")
    SELLER = "seller", _("Seller")


class Contract(Keyed):
    number = models.CharField(_("contract number"), max_length=60)
    title = models.CharField(_("subject"), max_length=300, blank=True)
    buyer = models.ForeignKey(
        Party, models.PROTECT, related_name="purchases", verbose_name=_("buyer")
    )
    seller = models.ForeignKey(
        Party, models.PROTECT, related_name="sales", verbose_name=_("seller")
    )
    our_side = models.CharField(_("our side"), max_length=10, choices=Side, default=Side.BUYER)
    tender_on = models.DateField(
        _("tenders were due on"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("Or the day the bids were opened, if the price clause counts from that."),
    )
    concluded_on = models.DateField(_("concluded on"), validators=[validate_day])
    in_force_on = models.DateField(
        _("in force from"),
        blank=True,
        validators=[validate_day],
        help_text=_("Left empty, the day it was concluded."),
    )
    ends_on = models.DateField(_("last day"), null=True, blank=True, validators=[validate_day])
    due_on = models.DateField(
        _("to be finished by"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("The supplier's deadline, with any extension that was granted."),
    )
    currency = models.CharField(
        _("currency"),
        max_length=3,
        default="EUR",
        validators=[RegexValidator(r"^[A-Z]{3}$", _("Enter a three-letter code, such as EUR."))],
    )
    value = models.DecimalField(
        _("value without VAT"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
        help_text=_("As it stood before any amendment recorded here."),
    )
    vat_percent = models.DecimalField(
        _("VAT, %"),
        max_digits=5,
        decimal_places=2,
        default=Decimal(21),
        validators=[MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(100))],
    )
    responsible = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("responsible officer"),
    )
    notes = models.TextField(_("notes"), blank=True, max_length=5000)
    # Goes up whenever a rate or the value changes, so that work based on older ones is noticed.
    rates_version = models.PositiveIntegerField(default=0, editable=False)

    key_field = "number"

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        ordering = ["number"]
        indexes = [
            models.Index(fields=["organisation", "concluded_on"]),
            models.Index(fields=["organisation", "ends_on"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "number"],
                name="one_contract_a_number",
                violation_error_message=_("Another contract has this number."),
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("contracts:contract", args=[self.pk])

    def clean(self) -> None:
        self.in_force_on = self.in_force_on or self.concluded_on
        faults = {}
        if self.buyer_id and self.buyer_id == self.seller_id:
            faults["seller"] = _("The buyer and the seller must be different parties.")
        if self.concluded_on and self.in_force_on < self.concluded_on:
            faults["in_force_on"] = _("A contract cannot be in force before it is concluded.")
        if self.ends_on and self.in_force_on and self.ends_on < self.in_force_on:
            faults["ends_on"] = _("A contract cannot end before it is in force.")
        if self.tender_on and self.concluded_on and self.tender_on > self.concluded_on:
            faults["tender_on"] = _("Tenders cannot be due after the contract is concluded.")
        if self.due_on and self.concluded_on and self.due_on < self.concluded_on:
            faults["due_on"] = _("The deadline cannot be before the contract is concluded.")
        if faults:
            raise ValidationError(faults)

    @property
    def our_party(self) -> Party:
        return self.buyer if self.our_side == Side.BUYER else self.seller

    @property
    def other_party(self) -> Party:
        return self.seller if self.our_side == Side.BUYER else self.buyer


def _stored_name(attachment: "Attachment", name: str) -> str:
    """The user's name for a file never reaches the disk."""
    return f"contracts/{attachment.organisation_id}/{uuid.uuid4().hex}"


class Attachment(Owned):
    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="attachments", verbose_name=_("contract")
    )
    name = models.CharField(_("name"), max_length=255)
    file = models.FileField(_("file"), upload_to=_stored_name)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))
    added_at = models.DateTimeField(_("added"), auto_now_add=True)

    class Meta:
        verbose_name = _("attached file")
        verbose_name_plural = _("attached files")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("contracts:attachment", args=[self.pk])
