"""The pages on which terms are entered. Each shows the schedule before anything is saved."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from core import edits
from core.access import user_of
from core.approvals.guard import watching
from core.models import Role
from core.pages import posted
from lending import services
from lending.admin.base import page, to_change
from lending.admin.previewing import fingerprint, is_confirmed
from lending.forms.opening import FacilityForm, NewAgreementForm
from lending.forms.terms import TermsForm, as_initial
from lending.models import Agreement, Facility
from lending.selectors.presentation import schedule_table
from lending.selectors.previews import preview_terms
from lending.services.opening import open_agreement

F = TypeVar("F", bound=TermsForm)


def _terms_page(
    request: HttpRequest, form: F, save: Callable[[F], Facility], title: str, **context: Any
) -> HttpResponse:
    if form.is_valid():
        with form.showing_refusals(), transaction.atomic():
            terms = form.terms()
            confirmed = is_confirmed(request, terms)
            # A preview saves too and takes it back, so that it meets every refusal.
            with transaction.atomic(), nullcontext() if confirmed else watching():
                facility = save(form)
                transaction.set_rollback(not confirmed)
            if confirmed:
                messages.success(request, _("Saved."))
                return redirect(facility)
            outcome = preview_terms(form.user.organisation_id, terms)
            context |= {
                "preview": outcome,
                "schedule": schedule_table(outcome.rows),
                "fingerprint": fingerprint(terms),
            }
    return page(request, "lending/terms_form.html", title, form=form, media=form.media, **context)


def new_agreement(request: HttpRequest) -> HttpResponse:
    by, today = user_of(request), timezone.localdate()
    by.require(Role.OFFICER)

    def save(form: NewAgreementForm) -> Facility:
        customer = form.cleaned_data["customer"]
        return open_agreement(
            customer=customer if customer.pk else customer.name,
            terms=form.terms(),
            by=by,
            **form.given(["number", "signed_on"]),
            **form.details(),
        )

    initial = {"signed_on": today, "in_force_on": today, "customer": request.GET.get("customer")}
    form = NewAgreementForm(user=by, initial=initial, **posted(request))
    return _terms_page(request, form, save, _("Enter an agreement"))


def new_facility(request: HttpRequest, agreement_id: int) -> HttpResponse:
    agreement, by = to_change(request, Agreement, agreement_id), user_of(request)
    account = agreement.facilities.values_list("account", flat=True).first()
    initial = {"in_force_on": timezone.localdate(), "account": account}
    return _terms_page(
        request,
        FacilityForm(user=by, initial=initial, **posted(request)),
        lambda form: services.open_facility(
            agreement=agreement, terms=form.terms(), by=by, **form.details()
        ),
        _("Add a facility"),
        facility=agreement,
    )


def correct_terms(request: HttpRequest, facility_id: int) -> HttpResponse:
    facility, by = to_change(request, Facility, facility_id), user_of(request)
    return _terms_page(
        request,
        edits.editing(TermsForm(user=by, initial=as_initial(facility.terms), **posted(request))),
        lambda form: services.correct_terms(facility=facility, terms=form.terms(), by=by),
        _("Correct the terms"),
        facility=facility,
    )
