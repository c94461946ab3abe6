import hashlib
import json
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from contracts.models import Amendment, Contract, Party, RateItem, Side
from core import display
from core.forms import validate_day
from core.models import Owned, User
from core.money import trimmed
from indexation.models.clause import kind_choices
from indexation.models.names import Names
from indexation.rules.claims import DIFFERENCES
from indexation.rules.frozen import Calculation, thaw
from indexation.rules.kinds import ClauseRule, rule_of
from indexation.rules.results import Result
from indexation.rules.terms import Kind, Release
from series.models import Series, StoredFigure


class Status(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("request", "Draft")
    SENT = "sent", pgettext_lazy("request", "Sent")
    AGREED = "agreed", pgettext_lazy("request", "Agreed")
    REJECTED = "rejected", pgettext_lazy("request", "Rejected")
    WITHDRAWN = "withdrawn", pgettext_lazy("request", "Withdrawn")
    REVERSED = "reversed", pgettext_lazy("request", "Reversed")


OPEN = (Status.DRAFT, Status.SENT)


class Recalculation(Owned):
    """A request to recalculate, from either party, with all that it was worked out from.

    Signing makes it agreed. One received from the other side begins as sent.
    """

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="recalculations", verbose_name=_("contract")
    )
    number = models.PositiveIntegerField(_("request number"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    initiator = models.CharField(_("requested by"), max_length=10, choices=Side)
    requested_on = models.DateField(_("date of the request"), validators=[validate_day])
    note = models.CharField(_("note"), max_length=500, blank=True)
    # Typed where the orders are kept elsewhere; otherwise the recorded orders are counted.
    ordered_value = models.DecimalField(
        _("already ordered, without VAT"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )
    claimed_percent = models.DecimalField(
        _("claimed change, %"), max_digits=10, decimal_places=6, null=True, blank=True
    )
    claim_steps = models.JSONField(default=list, blank=True, editable=False)

    # The calculation as `rules.frozen` writes it, and the parts of it that are searched by.
    frozen = models.JSONField(editable=False)
    kind = models.CharField(_("kind of clause"), max_length=20, choices=kind_choices)
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    start_figure = models.ForeignKey(
        StoredFigure, models.PROTECT, null=True, blank=True, related_name="+", editable=False
    )
    end_figure = models.ForeignKey(
        StoredFigure, models.PROTECT, null=True, blank=True, related_name="+", editable=False
    )
    end_month = models.DateField(_("month of the latest figure"), null=True, blank=True)
    cited = models.JSONField(default=list, blank=True, editable=False)  # unless both are rows
    carried = models.JSONField(null=True, blank=True, editable=False)
    eligible = models.BooleanField(_("conditions are met"))
    applied_percent = models.DecimalField(
        _("change applied"), max_digits=15, decimal_places=4, null=True, blank=True
    )
    rates_version = models.PositiveIntegerField(editable=False)

    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    # Whoever last changed its outcome, and so cannot be the second person. A review that prepared
    # itself has nobody until it is sent.
    prepared_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("prepared by")
    )
    # The ids of those who prepared it before, whose entries may still be part of it.
    earlier_authors = models.JSONField(default=list, blank=True, editable=False)
    approved_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("approved by")
    )
    approved_on = models.DateField(_("approved on"), null=True, blank=True)
    # The day it was signed, rejected or withdrawn.
    closed_on = models.DateField(_("closed on"), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=500, blank=True)
    amendment = models.OneToOneField(
        Amendment,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="recalculation",
        verbose_name=_("amendment"),
    )
    signed_names = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        verbose_name = _("recalculation request")
        verbose_name_plural = _("recalculation requests")
        ordering = ["-requested_on", "-pk"]
        indexes = [
            models.Index(fields=["organisation", "-requested_on", "-id"]),
            models.Index(fields=["organisation", "status", "requested_on"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["contract", "number"], name="one_request_a_number"),
            models.UniqueConstraint(
                fields=["contract", "initiator"],
                condition=models.Q(status__in=["draft", "sent"]),
                name="one_open_request_a_side",
            ),
            models.CheckConstraint(
                condition=models.Q(status__in=["agreed", "reversed"], amendment__isnull=False)
                | (~models.Q(status__in=["agreed", "reversed"]) & models.Q(amendment=None)),
                name="only_a_signed_request_has_an_amendment",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Request %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("indexation:request", args=[self.pk])

    @cached_property
    def calculation(self) -> Calculation:
        return thaw(self.frozen)

    @property
    def names(self) -> Names:
        return Names.from_json(self.signed_names) if self.signed_names else Names.of(self.contract)

    @property
    def result(self) -> Result:
        return self.calculation.result

    @property
    def version(self) -> str:
        """Changes with the calculation, so that nobody approves or signs what they did not see."""
        return hashlib.sha256(json.dumps(self.frozen, sort_keys=True).encode()).hexdigest()[:16]

    @property
    def rule(self) -> ClauseRule[Any]:
        return rule_of(self.kind)

    @property
    def is_ratio(self) -> bool:
        """For programs written against release 1. Ask `rule` for a trait instead."""
        return self.kind == Kind.INDEX_RATIO

    @property
    def claim_differs(self) -> bool:
        return any(step["code"] in DIFFERENCES for step in self.claim_steps)

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_ours(self) -> bool:
        return self.initiator == self.contract.our_side

    @property
    def status_label(self) -> str:
        if self.status == Status.SENT and not self.is_ours:
            return str(pgettext_lazy("request", "Received"))
        return self.get_status_display()

    @property
    def sender(self) -> Party:
        return self.contract.buyer if self.initiator == Side.BUYER else self.contract.seller

    @property
    def recipient(self) -> Party:
        return self.contract.seller if self.initiator == Side.BUYER else self.contract.buyer

    @property
    def unsettled_releases(self) -> tuple[Release, ...]:
        """The figures whose day or value is missing or in doubt."""
        usual_on = self.series.usual_release_on
        return self.rule.unsettled_releases(self.result, lambda month: usual_on(month.first_day))

    @property
    def open_releases(self) -> tuple[Release, ...]:
        """Those that an officer may give for this request, then those given, to be corrected."""
        given = {one.key: one for one in reversed(self.calculation.facts.releases)}
        unsettled = {one.key: one for one in self.unsettled_releases}
        return (*unsettled.values(), *(one for key, one in given.items() if key not in unsettled))

    @property
    def open_release(self) -> Release | None:
        return next(iter(self.open_releases), None)

    def first_effective_on(self, signed_on: date) -> date:
        made = self.calculation
        return self.rule.effective_on(made.terms, made.facts, made.result, signed_on)

    def is_author(self, user: User) -> bool:
        """And so cannot be the second person."""
        earlier = self.earlier_authors if self.organisation.requires_two_people else []
        return user.pk in (self.prepared_by_id, *earlier)

    @property
    def awaits_approval(self) -> bool:
        unapproved = self.is_open and self.eligible and self.approved_by_id is None
        return unapproved and self.organisation.asks_for_approval


class RecalculatedRate(Owned):
    """One indexed item of a request, copied so that it outlives a renaming."""

    recalculation = models.ForeignKey(
        Recalculation, models.CASCADE, related_name="lines", verbose_name=_("request")
    )
    item = models.ForeignKey(
        RateItem, models.SET_NULL, null=True, related_name="+", verbose_name=_("item")
    )
    code = models.CharField(_("item code"), max_length=100)
    name = models.CharField(_("item"), max_length=300)
    unit = models.CharField(_("unit"), max_length=30, blank=True)
    group = models.CharField(_("Group of items"), max_length=100, blank=True)
    old_rate = models.DecimalField(_("rate in force"), max_digits=15, decimal_places=6)
    # What the formula multiplies: the rate in force, or S.
    base_rate = models.DecimalField(_("rate in the formula"), max_digits=15, decimal_places=6)
    # Of a lump sum: what stays. Its `base_rate` is then only what is left.
    accepted = models.DecimalField(
        _("accepted"), max_digits=15, decimal_places=2, null=True, blank=True, editable=False
    )
    new_rate = models.DecimalField(
        _("new rate"), max_digits=15, decimal_places=6, null=True, blank=True
    )
    claimed_rate = models.DecimalField(
        _("claimed rate"),
        max_digits=15,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )
    # The rate's own decimals, which the columns do not keep.
    places = models.PositiveSmallIntegerField(default=2, editable=False)

    class Meta:
        db_table = "indexation_line"
        verbose_name = _("recalculated rate")
        verbose_name_plural = _("recalculated rates")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_other_base(self) -> bool:
        """A lump sum's base is what is left of it, which is no rate."""
        return self.accepted is None and self.base_rate != self.old_rate

    @property
    def shown(self) -> dict[str, str]:
        """Its amounts by name, in the reader's language and with the rate's own decimals."""
        amounts = {
            name: getattr(self, name)
            for name in ("old_rate", "base_rate", "new_rate", "difference")
        }
        return {
            name: display.number(trimmed(amount, self.places))
            for name, amount in amounts.items()
            if amount is not None
        }

    @property
    def difference(self) -> Decimal | None:
        return None if self.new_rate is None else self.new_rate - self.old_rate

    @property
    def overclaimed(self) -> Decimal | None:
        """The claimed rate less the one that the clause gives, which may be the rate in force."""
        due = self.old_rate if self.new_rate is None else self.new_rate
        return None if self.claimed_rate is None else self.claimed_rate - due
