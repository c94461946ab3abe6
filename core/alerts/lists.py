"""The list of alerts, and the filters that it shares with the API."""

import django_filters
import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import KINDS
from core.alerts.models import Alert
from core.lists import DayColumn, MoneyColumn, SearchFilterSet, Table
from core.models import User


def _kinds() -> list[tuple[str, str]]:
    return sorted(((key, str(kind.label)) for key, kind in KINDS.items()), key=lambda one: one[1])


class AlertFilter(SearchFilterSet):
    search_fields = ["subject_name"]

    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=_kinds)
    assignee = django_filters.ModelChoiceFilter(label=_("Assigned to"), queryset=User.objects.all())

    class Meta:
        model = Alert
        fields = ["kind", "level", "assignee"]


class AlertTable(Table):
    subject_name = tables.Column(_("Alert"))
    label = tables.Column(_("Kind"), visible=False, orderable=False)
    text = tables.Column(_("Details"), visible=False, orderable=False)
    due_on = DayColumn()
    amount = MoneyColumn()
    currency = tables.Column(visible=False)
    assignee = tables.Column()
    dismissal_reason = tables.Column(visible=False)

    class Meta:
        model = Alert
        fields = ["subject_name"]

    def render_subject_name(self, record: Alert) -> str:
        return render_to_string("alerts/summary.html", {"alert": record})

    def value_subject_name(self, value: str) -> str:
        return value

    def value_assignee(self, value: User) -> str:
        return str(value)
