from django.utils.translation import gettext_lazy as _

from core.sentences import register

register({"imports.done": _("Imported the file %(name)s.")})
