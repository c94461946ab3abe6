from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.history.showing import label_of
from core.sentences import register


def _changed(values: Mapping[str, Any]) -> str:
    model = values["model_code"]
    fields = ", ".join(label_of(model, name) for name in values["field_code"].split(", "))
    return _("Changed %(name)s: %(fields)s.") % {"name": values["name"], "fields": fields}


register(
    {
        "core.added": _("Added %(name)s."),
        "core.changed": _changed,
        "core.deleted": _("Deleted %(name)s."),
        "core.token-issued": _("Created the API token %(name)s."),
        "core.token-revoked": _("Revoked the API token %(name)s."),
    }
)
