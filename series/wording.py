from django.utils.translation import gettext_lazy as _

from core.sentences import register
from series.models import Publisher, Source

register({f"source.{code}": name for code, name in [*Publisher.choices, *Source.choices]})

register(
    {
        "series.stored": _("Stored figures. New: %(added)s. Revised: %(revised)s."),
        "series.withdrawn": _("Withdrew the figure of %(name)s: %(reason)s"),
    }
)
