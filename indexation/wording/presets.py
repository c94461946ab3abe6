from django.utils.translation import gettext_lazy as _

from core.sentences import register

register({"indexation.preset-saved": _("Saved the clause preset “%(name)s”.")})
