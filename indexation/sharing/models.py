import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.models import Owned, User
from indexation.models import Recalculation


def new_token() -> str:
    return secrets.token_urlsafe(32)


class SharedLink(Owned):
    """Whoever has the token sees the calculation.

    Unlike an API token it is stored as it is: documents drawn up later must print it, and it opens
    nothing that a reader of the database could not see already.
    """

    recalculation = models.ForeignKey(
        Recalculation, models.CASCADE, related_name="shared_links", verbose_name=_("request")
    )
    token = models.CharField(max_length=43, unique=True, default=new_token, editable=False)
    expires_on = models.DateField(_("Last valid day"))
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("by"))
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    class Meta:
        verbose_name = _("shared link")
        verbose_name_plural = _("shared links")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organisation", "-id"])]

    def __str__(self) -> str:
        return gettext("Link to request %(number)s") % {"number": self.recalculation.number}

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and timezone.localdate() <= self.expires_on

    @property
    def address(self) -> str:
        return f"{settings.RATEBOOK_URL}{reverse('indexation:shared', args=[self.token])}"
