import builtins
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import display
from core.models import AppendOnly, Owned, User
from lending.models import labels
from lending.models.facility import Facility
from lending.rules.codec import load_event, restore_event, stored_event
from lending.rules.events import EVENT_TYPES, Event

REVERSAL = labels.REVERSAL
# Begins the `external_key` of the payment that a transfer makes on the other facility.
ARRIVAL = "transfer:"

_ID_DIGITS = 12


class EventStatus(models.TextChoices):
    PENDING = "pending", _("Awaits approval")
    BOOKED = "booked", pgettext_lazy("facility event", "Booked")
    REJECTED = "rejected", pgettext_lazy("facility event", "Rejected")
    REVERSED = "reversed", pgettext_lazy("facility event", "Reversed")


class Origin(models.TextChoices):
    HAND = "hand", _("Entered by hand")
    STATEMENT = "statement", _("Bank statement")
    IMPORT = "import", _("Imported file")


def entry_id(source: str) -> int | None:
    """The `FacilityEvent` behind a due's or a movement's source, if that is an event's id."""
    digits = source[1 : _ID_DIGITS + 1]
    return int(digits) if source.startswith("#") and digits.isdecimal() else None


class FacilityEvent(Owned, AppendOnly):
    """An event as it was entered. Only its status ever changes, through `decide` and `undo`."""

    facility = models.ForeignKey(
        Facility, models.PROTECT, related_name="events", verbose_name=_("facility"), db_index=False
    )
    type = models.CharField(_("event"), max_length=30, choices=labels.events)
    on = models.DateField(_("date"))
    amount = models.DecimalField(
        _("amount"), max_digits=15, decimal_places=2, null=True, blank=True
    )
    currency = models.CharField(_("currency"), max_length=3)
    data = models.JSONField(default=dict)
    # Events that are approved and reversed with it, such as the money for a prepayment.
    together = models.JSONField(default=list, blank=True)
    reverses = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="reversals",
        verbose_name=_("reverses"),
    )
    note = models.CharField(_("note"), max_length=500, blank=True)

    origin = models.CharField(
        pgettext_lazy("of an event", "origin"), max_length=10, choices=Origin, default=Origin.HAND
    )
    external_key = models.CharField(max_length=200, blank=True)
    entered_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("entered by")
    )
    entered_at = models.DateTimeField(_("entered"), default=timezone.now)

    status = models.CharField(
        _("status"), max_length=10, choices=EventStatus, default=EventStatus.PENDING
    )
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decided by")
    )
    decided_at = models.DateTimeField(_("decided"), null=True, blank=True)
    rejection_reason = models.CharField(_("reason for rejecting"), max_length=500, blank=True)

    class Meta:
        verbose_name = _("facility event")
        verbose_name_plural = _("facility events")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "external_key"],
                condition=~models.Q(external_key=""),
                name="one_facility_event_a_key",
            ),
            models.UniqueConstraint(
                fields=["reverses"],
                condition=models.Q(status__in=["pending", "booked"]),
                name="one_reversal_an_event",
            ),
            models.CheckConstraint(
                condition=models.Q(status__in=["pending", "rejected"])
                | ~models.Q(origin="hand")
                | models.Q(decided_by__isnull=False) & ~models.Q(decided_by=models.F("entered_by")),
                name="a_second_person_approves",
            ),
        ]
        indexes = [
            models.Index(fields=["facility", "on"]),
            models.Index(fields=["organisation", "status", "-id"]),
            models.Index(fields=["organisation", "-id"]),
        ]

    def __str__(self) -> str:
        amount = "" if self.amount is None else f" {display.money(self.amount, self.currency)}"
        return f"{self.get_type_display()}{amount}, {display.day(self.on)}"

    def save(self, **kwargs: Any) -> None:
        """An event that a program gives without its defaults is stored whole too."""
        if self.data:
            self.data = stored_event(load_event(self.data))
        self.together = [stored_event(load_event(data)) for data in self.together]
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_facilityevent_change", args=[self.pk])

    @property
    def rule_id(self) -> str:
        """Sorts in the order of entry, with an unsaved event last."""
        return f"#{self.pk or 10**_ID_DIGITS - 1:0{_ID_DIGITS}}"

    @property
    def traits(self) -> builtins.type[Event]:
        """Its event's class, without reading the event. A reversal has the default traits."""
        return Event if self.type == REVERSAL else EVENT_TYPES[self.type]

    @property
    def event(self) -> Event:
        return restore_event(self.data, event_id=self.rule_id)

    @property
    def companions(self) -> list[Event]:
        numbered = enumerate(self.together)
        return [restore_event(data, event_id=f"{self.rule_id}+{index}") for index, data in numbered]

    def for_replay(self) -> list[Event]:
        if self.type == REVERSAL:
            return []
        events = [self.event, *self.companions]
        if self.status != EventStatus.BOOKED:
            return events
        return [event.as_booked() for event in events]

    @property
    def is_fact(self) -> bool:
        """It records money that moved, or that such money did not arrive after all."""
        if self.reverses:
            return any(event.is_fact for event in self.reverses.for_replay())
        return all(event.is_fact for event in self.for_replay())

    def _move(self, was: EventStatus, **fields: object) -> None:
        if not FacilityEvent._base_manager.filter(pk=self.pk, status=was).update(**fields):
            raise ValueError(f"event {self.pk} is not {was}")
        for name, value in fields.items():
            setattr(self, name, value)

    def decide(self, status: EventStatus, *, by: User, reason: str = "") -> None:
        self._move(
            EventStatus.PENDING,
            status=status,
            decided_by=by,
            decided_at=timezone.now(),
            rejection_reason=reason,
        )

    def undo(self) -> None:
        self._move(EventStatus.BOOKED, status=EventStatus.REVERSED)
