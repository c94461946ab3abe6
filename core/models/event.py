from collections.abc import Iterable
from typing import Any

from django.db import models
from django.dispatch import Signal
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from core.changes import showing
from core.changes.words import finding_aids
from core.models.base import AppendOnly, AppendOnlyQuerySet, Owned
from core.models.user import User

# Sent with the `entries` that were added, however they were saved.
entries_written = Signal()


class EventQuerySet(AppendOnlyQuerySet["Event"]):
    def bulk_create(self, objs: Iterable["Event"], *args: Any, **kwargs: Any) -> list["Event"]:
        entries = list(objs)
        for entry in entries:
            vars(entry).update(finding_aids(entry.values, entry.changes))
        entries_written.send(Event, entries=super().bulk_create(entries, *args, **kwargs))
        return entries


class Event(Owned, AppendOnly):
    """Who did what to which record: a code plus values, worded on display."""

    subject_type = models.CharField(max_length=100)
    subject_id = models.BigIntegerField()
    code = models.CharField(_("code"), max_length=100)
    values = models.JSONField(default=dict)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("by"))
    recorded_at = models.DateTimeField(_("recorded"), default=timezone.now)
    # The rows' old and new values, in the form that core.history.values gives.
    changes = models.JSONField(default=list, editable=False)
    words = models.TextField(default="", editable=False)
    marks = models.TextField(default="", editable=False)
    # Its place in the organisation's chain, which it takes just after its transaction commits.
    position = models.BigIntegerField(null=True, editable=False)
    digest = models.CharField(max_length=64, default="", editable=False)

    queryset_class = EventQuerySet

    class Meta:
        verbose_name = _("log entry")
        verbose_name_plural = _("log entries")
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["subject_type", "subject_id"]),
            models.Index(fields=["organisation", "-id"]),
            models.Index(
                fields=["organisation", "id"],
                condition=models.Q(position=None),
                name="entries_awaiting_the_chain",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "position"],
                condition=models.Q(position__isnull=False),
                name="the_chain_never_forks",
            )
        ]

    def __str__(self) -> str:
        return showing.text(self.code, self.values, self.changes)

    def save(self, **kwargs: Any) -> None:
        vars(self).update(finding_aids(self.values, self.changes))
        super().save(**kwargs)
        entries_written.send(Event, entries=[self])

    @cached_property
    def rows(self) -> list[showing.ShownRow]:
        """Its changes in the reader's language and format."""
        return [showing.shown(change) for change in self.changes]


class LogHead(Owned):
    """Where an organisation's chain ends. Without it, the newest entries could go unnoticed."""

    position = models.BigIntegerField(default=0)
    digest = models.CharField(max_length=64, default="")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation"], name="one_head_a_log")]

    def __str__(self) -> str:
        return f"{self.organisation_id}:{self.position}:{self.digest or 'empty'}"
