"""The base classes of every admin screen: the user's own organisation, and their role."""

import re
from contextlib import suppress
from typing import Any, TypeVar

from django.contrib import admin
from django.contrib.admin.options import BaseModelAdmin, IncorrectLookupParameters
from django.contrib.admin.utils import get_fields_from_path, unquote
from django.contrib.admin.views.main import SEARCH_VAR, ChangeList
from django.core.exceptions import ValidationError
from django.db import models
from django.forms import Field, ModelChoiceField, ModelForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from core import edits, events
from core.access import scoped, user_of
from core.admin_widgets import RowSelect
from core.forms import OwnedModelForm, field_for
from core.history.links import address_of
from core.lists import search
from core.models import Role
from core.submissions import marks

M = TypeVar("M", bound=models.Model)
P = TypeVar("P", bound=models.Model)


class _Scoped(BaseModelAdmin[M]):
    is_scoped = True
    write_role: Role | None = Role.OFFICER  # None: nobody writes here

    def get_view_on_site_url(self, obj: M | None = None) -> str | None:
        has_page = self.view_on_site and hasattr(obj, "get_absolute_url")
        return obj.get_absolute_url() if has_page else None  # type: ignore[union-attr]

    def _may_write(self, request: HttpRequest, obj: object = None) -> bool:
        user = user_of(request)
        if getattr(obj, "organisation_id", user.organisation_id) is None and not user.is_superuser:
            return False
        return self.write_role is not None and user.has_role(self.write_role)

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[M]:
        return scoped(super().get_queryset(request), user_of(request))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_active

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._may_write(request, obj)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._may_write(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._may_write(request, obj)

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **kwargs: Any
    ) -> Field | None:
        if type(db_field) in (models.DecimalField, models.DateField, models.TextField):
            return field_for(db_field, **kwargs)
        is_to_one = db_field.many_to_one or db_field.one_to_one
        if is_to_one and db_field.name in self.get_autocomplete_fields(request):
            kwargs.setdefault("widget", RowSelect(db_field, self.admin_site))
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if isinstance(field, ModelChoiceField) and field.queryset is not None:
            field.queryset = scoped(field.queryset, user_of(request))
        return field


def _owning(form: type[ModelForm[M]], request: HttpRequest) -> type[ModelForm[M]]:
    """The form, giving a new row the user's organisation before it is validated."""

    class Owning(form, OwnedModelForm[M]):  # type: ignore[valid-type,misc]
        def __init__(self, *args: Any, **kwargs: Any) -> None:
            super().__init__(*args, **kwargs)
            if self.instance._state.adding:
                self.instance.organisation = user_of(request).organisation  # type: ignore[attr-defined]

    return Owning


class ScopedAdmin(_Scoped[M], admin.ModelAdmin[M]):
    actions: Any = None
    list_per_page = 50
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def subject_of(self, obj: M) -> models.Model:
        """The record on whose timeline a change to `obj` is logged."""
        return obj

    def get_object(
        self, request: HttpRequest, object_id: str, from_field: str | None = None
    ) -> M | None:
        with suppress(ValidationError, ValueError):
            edits.hold(self.get_queryset(request).filter(**{from_field or "pk": object_id}))
        return super().get_object(request, object_id, from_field)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except ValidationError:
            # The form was valid, so somebody else's write came before the service's own check.
            # The form now sees that write, and refuses beside the field.
            return super().changeform_view(request, *args, **kwargs)

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        """Django's own log is kept by type and id alone, for every organisation, without values."""
        if (row := self.get_object(request, unquote(object_id))) is None:
            raise Http404
        return redirect(address_of(row))

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> type[ModelForm[M]]:
        return _owning(super().get_form(request, *args, **kwargs), request)

    def get_changelist_instance(self, request: HttpRequest) -> ChangeList:
        """SQLite fails on a number that is too large to be an id."""
        for name, texts in request.GET.lists():
            if name != SEARCH_VAR and any(re.search(r"[\d_]{19}", text) for text in texts):
                raise IncorrectLookupParameters
        return super().get_changelist_instance(request)

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        """Django's filter for a relation would list every organisation's rows."""
        return [
            (item, admin.RelatedOnlyFieldListFilter)
            if isinstance(item, str) and get_fields_from_path(self.model, item)[-1].is_relation
            else item
            for item in super().get_list_filter(request)
        ]

    def get_search_results(
        self, request: HttpRequest, queryset: models.QuerySet[M], search_term: str
    ) -> tuple[models.QuerySet[M], bool]:
        fields = self.get_search_fields(request)
        return (search(queryset, fields, search_term) if fields else queryset), False

    def save_model(self, request: HttpRequest, obj: M, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        subject, user = self.subject_of(obj), user_of(request)
        if getattr(subject, "organisation_id", subject.pk) is None:
            return
        if change:
            events.record_change(subject, obj, form.changed_data, by=user)
        else:
            events.record(subject, "core.added", by=user, name=str(obj))

    def response_add(self, request: HttpRequest, obj: M, *args: Any, **kwargs: Any) -> HttpResponse:
        """A popup is answered with the script that closes it, not with a redirect."""
        route = f"admin:{self.opts.app_label}_{self.opts.model_name}_change"
        marks.done(request, then=reverse(route, args=[obj.pk]), shown_once=False)
        return super().response_add(request, obj, *args, **kwargs)

    def delete_model(self, request: HttpRequest, obj: M) -> None:
        subject = self.subject_of(obj)
        if getattr(subject, "organisation_id", None):
            events.record(subject, "core.deleted", by=user_of(request), name=str(obj))
        super().delete_model(request, obj)


class ReadOnlyAdmin(ScopedAdmin[M]):
    """For rows that only a service may write."""

    write_role = None


class ScopedInline(_Scoped[M], admin.TabularInline[M, P]):
    extra = 0
    view_on_site = False

    def get_formset(self, request: HttpRequest, obj: P | None = None, **kwargs: Any) -> Any:
        formset = super().get_formset(request, obj, **kwargs)
        formset.form = _owning(formset.form, request)
        return formset
