import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.alerts.kinds import KINDS, Level
from core.models import Owned, User
from core.sentences import known_sentence


class State(models.TextChoices):
    OPEN = "open", pgettext_lazy("state of an alert", "Open")
    SNOOZED = "snoozed", pgettext_lazy("state of an alert", "Snoozed")
    DISMISSED = "dismissed", pgettext_lazy("state of an alert", "Dismissed")
    CLOSED = "closed", pgettext_lazy("state of an alert", "Closed")


class Alert(Owned):
    """One cause on one subject. The row is kept for good, so the same cause never makes two."""

    kind = models.CharField(_("kind"), max_length=100)
    subject_type = models.CharField(max_length=100)
    subject_id = models.BigIntegerField()
    cause = models.CharField(max_length=200, blank=True)

    level = models.PositiveSmallIntegerField(_("level"), choices=Level)
    subject_name = models.CharField(_("about"), max_length=300)
    code = models.CharField(max_length=100)
    values = models.JSONField(default=dict)
    link = models.CharField(max_length=300, blank=True)
    due_on = models.DateField(_("due"), null=True, blank=True)
    amount = models.DecimalField(
        _("amount"), max_digits=15, decimal_places=2, null=True, blank=True
    )
    currency = models.CharField(_("currency"), max_length=3, blank=True)

    raised_at = models.DateTimeField(_("raised"), default=timezone.now)
    closed_at = models.DateTimeField(_("closed"), null=True, blank=True)
    # When the digest job first saw it. Empty means that it is news.
    noticed_at = models.DateTimeField(null=True, editable=False)

    assignee = models.ForeignKey(
        User,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("assigned to"),
    )
    assigned_at = models.DateTimeField(null=True, editable=False)
    snoozed_until = models.DateField(_("snoozed until"), null=True, blank=True)
    dismissed_at = models.DateTimeField(_("dismissed"), null=True, blank=True)
    dismissal_reason = models.CharField(_("reason for dismissing"), max_length=500, blank=True)

    class Meta:
        verbose_name = _("alert")
        verbose_name_plural = _("alerts")
        ordering = ["level", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["subject_type", "subject_id", "kind", "cause", "organisation"],
                name="one_alert_a_cause",
            ),
            models.CheckConstraint(
                condition=models.Q(dismissed_at=None) | ~models.Q(dismissal_reason=""),
                name="dismissal_has_a_reason",
            ),
        ]
        indexes = [
            models.Index(
                fields=["organisation", "level", "-id"],
                condition=models.Q(closed_at=None, dismissed_at=None),
                name="alerts_standing",
            ),
            models.Index(fields=["organisation", "noticed_at"]),
            models.Index(fields=["id"], condition=models.Q(noticed_at=None), name="alerts_news"),
        ]

    def __str__(self) -> str:
        return f"{self.subject_name}: {self.label}"

    def get_absolute_url(self) -> str:
        return reverse("alerts:detail", args=[self.pk])

    @property
    def label(self) -> str:
        return str(KINDS[self.kind].label) if self.kind in KINDS else self.kind

    @property
    def text(self) -> str:
        """An alert outlives the release that worded it, so its label stands in if need be."""
        return known_sentence(self.code, self.values) or self.label

    @property
    def state(self) -> State:
        if self.dismissed_at:
            return State.DISMISSED
        if self.closed_at:
            return State.CLOSED
        if self.snoozed_until and self.snoozed_until > timezone.localdate():
            return State.SNOOZED
        return State.OPEN


class Frequency(models.TextChoices):
    DAILY = "daily", _("Daily")
    WEEKLY = "weekly", _("Weekly")
    OFF = "off", _("Off")


def new_calendar_key() -> str:
    return secrets.token_urlsafe(32)


class Subscription(models.Model):
    """How one user hears of alerts. A user without a row has the defaults."""

    user = models.OneToOneField(User, models.CASCADE, related_name="subscription")
    digest = models.CharField(
        _("email digest"), max_length=10, choices=Frequency, default=Frequency.DAILY
    )
    only_mine = models.BooleanField(_("only alerts assigned to me"), default=False)
    calendar_key = models.CharField(max_length=64, unique=True, default=new_calendar_key)
    # The last digest covered every alert noticed up to this moment.
    digested_at = models.DateTimeField(null=True, editable=False)

    def __str__(self) -> str:
        return str(self.user)

    @property
    def calendar_url(self) -> str:
        return settings.RATEBOOK_URL + reverse("alerts:calendar", args=[self.calendar_key])
