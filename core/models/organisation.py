from django.db import models
from django.utils.translation import gettext_lazy as _


class Organisation(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True)
    requires_approval = models.BooleanField(
        _("a second person approves each recalculation"),
        default=False,
        help_text=_("An approver other than its author must approve it before it is signed."),
    )
    is_demo = models.BooleanField(_("made-up data"), default=False, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        verbose_name = _("organisation")
        verbose_name_plural = _("organisations")

    def __str__(self) -> str:
        return self.name
