from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.changes.showing import label_of
from core.sentences import register


def _changed(values: Mapping[str, Any]) -> str:
    model = values["model_code"]
    fields = ", ".join(label_of(model, name) for name in values["field_code"].split(", "))
    return _("Changed %(name)s: %(fields)s.") % {"name": values["name"], "fields": fields}


def _token_revoked(values: Mapping[str, Any]) -> str:
    """The first release did not log whose token it was."""
    if "owner_name" not in values:
        return _("Revoked the API token %(name)s.") % values
    names = {"token_name": values["name"], "name": values["owner_name"]}
    return _("The API token “%(token_name)s” of %(name)s was revoked.") % names


register(
    {
        "core.added": _("Added %(name)s."),
        "core.changed": _changed,
        "core.deleted": _("Deleted %(name)s."),
        "core.token-issued": _("Created the API token %(name)s."),
        "core.token-revoked": _token_revoked,
    }
)
