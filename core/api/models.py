from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import Owned, User


class Token(Owned):
    """Acts as its user, with their role. Only a hash of the secret is stored."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    expires_on = models.DateField(_("last valid day"))
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_valid(self) -> bool:
        return self.revoked_at is None and timezone.localdate() <= self.expires_on


class IdempotentCall(Owned):
    """The answer to a call that moved money or signed, kept to be given again."""

    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(null=True)
    answer = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint("organisation", "key", name="one_call_a_key")]

    def __str__(self) -> str:
        return self.key
