from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.approvals.descriptions import WordedChange, worded_change
from core.models import Owned, Role, User


class Status(models.TextChoices):
    WAITING = "waiting", pgettext_lazy("state of a proposed change", "Waiting")
    APPROVED = "approved", pgettext_lazy("state of a proposed change", "Approved")
    REJECTED = "rejected", pgettext_lazy("state of a proposed change", "Rejected")
    WITHDRAWN = "withdrawn", pgettext_lazy("state of a proposed change", "Withdrawn")


class Proposal(Owned):
    """A call of a service, kept until a second person decides on it."""

    action = models.CharField(max_length=100)
    arguments = models.JSONField()
    # The same author proposing the same change again gets the one that already waits.
    fingerprint = models.CharField(max_length=64)
    # The least role that may approve it.
    role = models.CharField(_("role"), max_length=20, choices=Role)

    # In English, which is the key of its translations.
    english_title = models.CharField(max_length=200)
    subject_name = models.CharField(_("about"), max_length=300)
    link = models.CharField(max_length=300, blank=True)
    changes = models.JSONField()

    proposed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("proposed by")
    )
    proposed_at = models.DateTimeField(_("proposed"), default=timezone.now)
    status = models.CharField(_("state"), max_length=10, choices=Status, default=Status.WAITING)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decided by")
    )
    decided_at = models.DateTimeField(_("decided"), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=500, blank=True)

    class Meta:
        verbose_name = _("proposed change")
        verbose_name_plural = _("proposed changes")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organisation", "status", "-id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "fingerprint"],
                condition=models.Q(status="waiting"),
                name="one_waiting_proposal_a_change",
            ),
            models.CheckConstraint(
                condition=~models.Q(status="approved", decided_by=models.F("proposed_by")),
                name="nobody_approves_their_own_proposal",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.title}: {self.subject_name}"

    def get_absolute_url(self) -> str:
        return reverse("approvals:detail", args=[self.pk])

    @property
    def title(self) -> str:
        return gettext(self.english_title)

    @property
    def worded_changes(self) -> list[WordedChange]:
        return [worded_change(change) for change in self.changes]

    @property
    def is_waiting(self) -> bool:
        return self.status == Status.WAITING

    def may_be_approved_by(self, user: User) -> bool:
        return user.pk != self.proposed_by_id and user.has_role(Role(self.role))
