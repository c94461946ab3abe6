from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.alerts.models import Alert
from core.scoped_admin import ReadOnlyAdmin


@admin.register(Alert)
class AlertAdmin(ReadOnlyAdmin[Alert]):
    list_display = ["subject_name", "what", "state", "level", "due_on", "assignee"]
    fields = [
        *("subject_name", "what", "state", "level", "due_on", "assignee"),
        *("amount", "currency", "raised_at", "closed_at", "snoozed_until", "dismissal_reason"),
    ]
    list_filter = ["level"]
    list_select_related = ["assignee"]
    search_fields = ["subject_name"]

    @admin.display(description=_("what happened"))
    def what(self, alert: Alert) -> str:
        return alert.text

    @admin.display(description=_("state"))
    def state(self, alert: Alert) -> str:
        return str(alert.state.label)
