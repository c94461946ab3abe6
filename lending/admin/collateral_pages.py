"""The pages on which collateral's records are added, changed and deleted."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.services import create_party
from core import edits
from core.access import user_of
from core.models import Role, User
from core.pages import posted
from lending.admin.base import route, to_change
from lending.admin.simple_forms import form_page
from lending.forms.base import GuidedForm
from lending.forms.collateral import BenefitForm, FirmForm, RecordForm, ReleaseForm
from lending.models import Collateral, Firm, InsuredEvent
from lending.services import collateral

View = Callable[..., HttpResponse]


def _with_owner(fields: dict[str, Any], by: User) -> dict[str, Any]:
    """An owner's name that is not known yet adds a party."""
    owner = fields.get("owner")
    if owner and not owner.pk:
        return fields | {"owner": create_party(by=by, name=owner.name)}
    return fields


def adding(form_class: type[RecordForm], parent_field: str, title: Any) -> View:
    model: Any = form_class.model
    parent_model = model._meta.get_field(parent_field).related_model

    def add(request: HttpRequest, **ids: int) -> HttpResponse:
        (pk,) = ids.values()
        parent = to_change(request, parent_model, pk)

        def save(by: User, **fields: Any) -> Any:
            fields = _with_owner(fields, by) | {parent_field: parent}
            return collateral.add_record(model=model, fields=fields, by=by)

        form = form_class(user=user_of(request), **posted(request))
        return form_page(request, form, save, str(title), facility=parent)

    return add


def _changing(form_class: type[RecordForm]) -> View:
    def change(request: HttpRequest, **ids: int) -> HttpResponse:
        (pk,) = ids.values()
        row: Any = to_change(request, form_class.model, pk)

        def save(by: User, **fields: Any) -> Any:
            return collateral.change_record(row=row, fields=_with_owner(fields, by), by=by)

        initial = model_to_dict(row, form_class.names())
        form = form_class(user=user_of(request), initial=initial, **posted(request))
        return form_page(request, form, save, _("Edit the details"), facility=row)

    return change


def _deleting(model: Any) -> View:
    def delete(request: HttpRequest, **ids: int) -> HttpResponse:
        role = Role.APPROVER if model is Collateral else Role.OFFICER
        (pk,) = ids.values()
        row = to_change(request, model, pk, role=role)

        def save(by: User) -> Any:
            if model is Firm:
                collateral.delete_firm(firm=row, by=by)
                return "admin:lending_firm_changelist"
            collateral.delete_record(row=row, by=by)
            return row.agreement if model is Collateral else row.collateral

        return form_page(
            request,
            GuidedForm(user=user_of(request), **posted(request)),
            save,
            _("Delete %(name)s?") % {"name": row},
            facility=row,
            lead=_("Delete only what was entered by mistake."),
            submit=_("Delete"),
        )

    return delete


def record_routes(form_class: type[RecordForm]) -> list[URLPattern]:
    model = form_class.model
    name = str(model._meta.model_name)
    edit = firm_form if model is Firm else _changing(form_class)
    return [
        route(f"<int:{name}_id>/edit/", edit, f"{name}_edit"),
        route(f"<int:{name}_id>/remove/", _deleting(model), f"{name}_remove"),
    ]


def firm_form(request: HttpRequest, firm_id: int | None = None) -> HttpResponse:
    user_of(request).require(Role.OFFICER)
    firm = to_change(request, Firm, firm_id) if firm_id is not None else None

    def save(by: User, **fields: Any) -> str:
        collateral.save_firm(firm=firm, fields=fields, by=by)
        return reverse("admin:lending_firm_changelist")

    initial = model_to_dict(firm) if firm else {"trade": request.GET.get("trade")}
    form = FirmForm(user=user_of(request), initial=initial, **posted(request))
    title = firm.name if firm else _("Add a firm to the list")
    return form_page(request, form, save, title, facility=firm)


def release(request: HttpRequest, collateral_id: int) -> HttpResponse:
    row = to_change(request, Collateral, collateral_id, Role.APPROVER)
    initial = {"released_on": row.released_on or timezone.localdate()}
    form = ReleaseForm(user=user_of(request), initial=initial, **posted(request))
    edits.editing(form, released_on=row.released_on)
    if row.released_on:
        form.fields["released_on"].required = False
        lead = _("Empty the field to take the release back.")
    else:
        lead = _("From this day it no longer counts as security, and its deadlines end.")
    save = partial(collateral.release_collateral, collateral=row)
    return form_page(request, form, save, _("Release"), facility=row, lead=lead)


def use_benefit(request: HttpRequest, insuredevent_id: int) -> HttpResponse:
    loss = to_change(request, InsuredEvent, insuredevent_id)
    form = BenefitForm(
        user=user_of(request),
        agreement_id=loss.collateral.agreement_id,
        initial={"amount": loss.benefit_left, "on": timezone.localdate()},
        **posted(request),
    )
    return form_page(
        request,
        form,
        partial(collateral.use_benefit, loss=loss),
        _("Use the benefit"),
        facility=loss,
        lead=_(
            "It repays a limit or an overdraft. On a business credit it pays what is due, and the "
            "rest waits for the next dues or a prepayment (clause 5.16)."
        ),
        submit=_("Enter for approval"),
    )
