from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.sentences import register


def _titled(template: StrOrPromise) -> Callable[[Mapping[str, Any]], str]:
    return lambda values: template % {**values, "title": gettext(values["title_text"])}


register(
    {
        "approvals.waiting": _titled(_("%(name)s proposes “%(title)s”. Approve or reject it.")),
        "approvals.turned-down": _titled(_("%(name)s rejected “%(title)s”: %(reason)s")),
        "approvals.proposed": _titled(_("Proposed “%(title)s”.")),
        "approvals.approved": _titled(_("Approved “%(title)s”, which %(name)s proposed.")),
        "approvals.rejected": _titled(_("Rejected “%(title)s”: %(reason)s")),
        "approvals.withdrawn": _titled(_("Withdrew “%(title)s”: %(reason)s")),
    }
)
