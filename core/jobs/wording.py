from django.utils.translation import gettext_lazy as _

from core.sentences import register

register({"count.forgotten": _("records deleted")})
