from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.base import AppendOnly, Owned
from core.models.user import User
from core.sentences import sentence


class Event(Owned, AppendOnly):
    """Who did what to which record: a code plus values, worded on display."""

    subject_type = models.CharField(max_length=100)
    subject_id = models.BigIntegerField()
    code = models.CharField(_("code"), max_length=100)
    values = models.JSONField(default=dict)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("by"))
    recorded_at = models.DateTimeField(_("recorded"), default=timezone.now)

    class Meta:
        verbose_name = _("log entry")
        verbose_name_plural = _("log entries")
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["subject_type", "subject_id"]),
            models.Index(fields=["organisation", "-id"]),
        ]

    def __str__(self) -> str:
        return sentence(self.code, self.values)
