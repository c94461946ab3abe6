from django.utils.translation import gettext_lazy as _

from core.sentences import register

register(
    {
        "indexation.link-shared": _("Shared request %(number)s by a link, valid through %(on)s."),
        "indexation.link-revoked": _("Revoked the link to request %(number)s."),
    }
)
