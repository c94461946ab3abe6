from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models.logged import Logged


class Organisation(Logged):
    name = models.CharField(_("name"), max_length=200, unique=True)
    requires_approval = models.BooleanField(
        _("a second person approves each recalculation"),
        default=False,
        help_text=_("An approver other than its author must approve it before it is signed."),
    )
    requires_two_people = models.BooleanField(
        _("no single person changes a price or moves money"),
        default=False,
        help_text=_(
            "Whoever enters such a change, another person approves it first. "
            "Turning this off needs a second person too."
        ),
    )
    requires_second_factor = models.BooleanField(
        _("everybody signs in with a second factor"),
        default=False,
        help_text=_("Whoever has none is asked to set up an authenticator app before going on."),
    )
    is_demo = models.BooleanField(_("made-up data"), default=False, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        verbose_name = _("organisation")
        verbose_name_plural = _("organisations")

    def __str__(self) -> str:
        return self.name

    @property
    def asks_for_approval(self) -> bool:
        """The stricter setting includes the milder one."""
        return self.requires_approval or self.requires_two_people
