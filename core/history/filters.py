from datetime import date, datetime, time, timedelta
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.history import selectors
from core.lists import DayFilter, SearchFilterSet
from core.models import Event, User


def _record_types() -> list[tuple[str, str]]:
    kinds = selectors.record_types().items()
    named = [(label, capfirst(str(model._meta.verbose_name))) for label, model in kinds]
    return sorted(named, key=lambda choice: choice[1])


def _start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


class _IdFilter(django_filters.NumberFilter):
    field_class = forms.IntegerField


class _PersonField(django_filters.fields.ModelChoiceField):
    def label_from_instance(self, user: User) -> str:
        """Two people can have one name, and the entries show the login."""
        return f"{user} ({user.username})" if user.get_full_name() else user.username


class _PersonFilter(django_filters.ModelChoiceFilter):
    field_class = _PersonField


class _FilterForm(forms.Form):
    def clean(self) -> None:
        if self.cleaned_data.get("record_id") and not self.cleaned_data.get("record_type"):
            self.add_error("record_type", _("Choose the kind of record that has this id."))


class LogFilter(SearchFilterSet):
    search_fields = ["words"]

    by = _PersonFilter(label=_("Who"), queryset=User.objects.all())
    since = DayFilter(label=_("From"), method="_since")
    until = DayFilter(label=_("Until"), method="_until")
    record_type = django_filters.ChoiceFilter(
        label=_("Kind of record"), choices=_record_types, method="_about"
    )
    record_id = _IdFilter(
        label=_("Record's id"), method="_unchanged", min_value=1, max_value=10**18
    )

    class Meta:
        model = Event
        form = _FilterForm
        fields: list[str] = []

    def _search(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return selectors.matching(rows, text, self.request.user)

    def _since(self, rows: QuerySet[Event], name: str, day: date) -> QuerySet[Event]:
        return rows.filter(recorded_at__gte=_start_of(day))

    def _until(self, rows: QuerySet[Event], name: str, day: date) -> QuerySet[Event]:
        return rows.filter(recorded_at__lt=_start_of(day + timedelta(days=1)))

    def _about(self, rows: QuerySet[Event], name: str, value: str) -> QuerySet[Event]:
        return selectors.about(rows, value, self.form.cleaned_data.get("record_id"))

    def _unchanged(self, rows: QuerySet[Event], name: str, value: int) -> QuerySet[Event]:
        """An id means something only with its kind, whose filter reads it."""
        return rows
