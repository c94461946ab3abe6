from collections.abc import Sequence
from typing import Any, TypeVar

from django.contrib import messages
from django.db import transaction
from django.db.models import Model, QuerySet
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core import errors
from core.access import user_of
from core.models import User
from core.scoped_admin import ScopedAdmin

M = TypeVar("M", bound=Model)


class PrefetchingAdmin(ScopedAdmin[M]):
    """Fetches related rows for one page only, which at a large size is quicker than a join."""

    list_select_related = ()
    list_prefetch: Sequence[str] = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[M]:
        return super().get_queryset(request).prefetch_related(*self.list_prefetch)


class ServiceAdmin(PrefetchingAdmin[M]):
    """Writes through the services, so the same rules hold as on the pages.

    The service is called as the form's last check, so that its refusal stands beside the field.
    Nothing may fail after that, which rules out inlines.
    """

    add_form: type[ModelForm[Any]] | None = None
    add_fields: Sequence[str] = ()
    fixed_fields: Sequence[str] = ()  # read-only once the row exists

    def create(self, fields: dict[str, Any], by: User) -> M:
        raise NotImplementedError

    def change(self, row: M, fields: dict[str, Any], by: User) -> M:
        raise NotImplementedError

    def delete(self, row: M, by: User) -> None:
        raise NotImplementedError

    def get_fields(self, request: HttpRequest, obj: M | None = None) -> Any:
        return (obj is None and self.add_fields) or self.fields

    def get_readonly_fields(self, request: HttpRequest, obj: M | None = None) -> Any:
        return self.fixed_fields if obj else ()

    def get_form(
        self, request: HttpRequest, obj: M | None = None, *args: Any, **kwargs: Any
    ) -> type[ModelForm[M]]:
        if obj is None and self.add_form:
            kwargs["form"] = self.add_form
        screen, by = self, user_of(request)

        class Saving(super().get_form(request, obj, *args, **kwargs)):  # type: ignore[misc]
            def _post_clean(self) -> None:
                if not self.errors:
                    fields = dict(self.cleaned_data)
                    with errors.shown_on(self), transaction.atomic():
                        self.instance = (
                            screen.change(obj, fields, by) if obj else screen.create(fields, by)
                        )

        return Saving

    def save_model(self, request: HttpRequest, obj: M, form: Any, change: bool) -> None:
        """The form has saved it."""

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """What goes with a row is for the service to allow, not for the other screens."""
        rows, counts, _lacking, protected = super().get_deleted_objects(objs, request)
        return rows, counts, set(), protected

    def delete_model(self, request: HttpRequest, obj: M) -> None:
        self.delete(obj, user_of(request))

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().delete_view(request, *args, **kwargs)
        except errors.REFUSALS as error:
            messages.error(request, errors.message(error))
            return redirect(request.path)
