"""Entering, correcting and issuing payment certificates."""

from dataclasses import replace
from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contracts.models import Contract
from contracts.services.approval import role_to_change_prices
from contracts.views.deleting import confirm_deletion
from core import edits, errors
from core.access import UserRequest, own_or_404, requires
from core.models import Role, User
from core.pages import act, form_page, posted
from indexation.forms.certificates import CertificateForm
from indexation.models import Certificate, CertificateStatus
from indexation.selectors.certificates import Standing, cautions, total_of, with_adjustments
from indexation.services import adjustments, certificates
from indexation.views.adjustments import shown_total, statement_context, tables_for
from indexation.wording.series_names import all_named

SHOWN_ON_CONTRACT = 24


def panel(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    standing = Standing(contract, today)
    if standing.terms is None and not contract.certificates.exists() and not standing.last:
        return None
    live = with_adjustments(contract.certificates.exclude(status=CertificateStatus.CANCELLED))
    shown = list(live.defer("bills")[: SHOWN_ON_CONTRACT + 1])
    pending = {one.certificate.pk: one for one in standing.pending}
    return {
        "standing": standing,
        "certificates": [(one, pending.get(one.pk)) for one in shown[:SHOWN_ON_CONTRACT]],
        "has_more": len(shown) > SHOWN_ON_CONTRACT,
        "others": standing.statements.filter(certificate=None).defer("frozen", "copied"),
        "last_ready": standing.ready[-1].certificate if standing.ready else None,
    }


def certificate(request: UserRequest, certificate_id: int) -> HttpResponse:
    row = own_or_404(Certificate, request.user, certificate_id)
    standing = Standing(row.contract, timezone.localdate())
    statements = list(row.statements.select_related("reversal"))
    context: dict[str, object] = {
        "title": str(row),
        "contract": row.contract,
        "certificate": row,
        "taken_back": [one for one in statements if not one.stands],
    }
    if statements and statements[0].stands:
        context |= statement_context(request, statements[0])
    elif through := standing.through(row):
        reckoning, wait = through[-1].reckoning, through[-1].wait
        names = {code: str(one) for code, one in standing.series.items()}
        context |= {
            "wait": wait and replace(wait, reasons=all_named(wait.reasons, names)),
            "lacking": [standing.series[code] for code in wait.series] if wait else [],
            "tables": reckoning and tables_for(standing, reckoning, row.certified),
            "earlier": through[:-1],
            "expected_total": f"{total_of(through):f}",
            "cautions": all_named(cautions(row), names),
            "may_issue": request.user.has_role(role_to_change_prices(request.user)),
        }
    return render(request, "indexation/certificates/certificate.html", context)


@requires(Role.OFFICER)
def new_certificate(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)
    try:
        terms = certificates.required_terms(contract)
    except errors.REFUSALS as error:
        messages.warning(request, errors.message(error))
        return redirect(contract)
    return form_page(
        request,
        CertificateForm(
            user=request.user, terms=terms, currency=contract.currency, **posted(request)
        ),
        lambda form: certificates.enter_certificate(
            contract=contract, by=request.user, **form.arguments()
        ),
        title=_("Payment certificate under contract %(number)s") % {"number": contract.number},
        lead=_("You will see its adjustment before any statement is issued."),
        submit=_("Work out the adjustment"),
        cancel_url=contract.get_absolute_url(),
    )


@requires(Role.OFFICER)
def edit_certificate(request: UserRequest, certificate_id: int) -> HttpResponse:
    row = own_or_404(Certificate, request.user, certificate_id)
    try:
        certificates.require_entered(row)
        terms = certificates.required_terms(row.contract)
    except errors.REFUSALS as error:
        messages.warning(request, errors.message(error))
        return redirect(row)
    currency = row.contract.currency
    form = CertificateForm(
        user=request.user, terms=terms, currency=currency, certificate=row, **posted(request)
    )
    return form_page(
        request,
        edits.editing(form),
        lambda form: certificates.change_certificate(
            certificate=row, by=request.user, **form.arguments()
        ),
        title=str(row),
        cancel_url=row.get_absolute_url(),
    )


@requires(Role.OFFICER)
def remove_certificate(request: UserRequest, certificate_id: int) -> HttpResponse:
    row = own_or_404(Certificate, request.user, certificate_id)
    return confirm_deletion(
        request,
        row,
        lambda: certificates.remove_certificate(certificate=row, by=request.user),
        back=row.get_absolute_url(),
        then=row.contract.get_absolute_url(),
    )


@require_POST
@requires(Role.OFFICER)
def issue(request: UserRequest, certificate_id: int) -> HttpResponse:
    row = own_or_404(Certificate, request.user, certificate_id)
    return act(
        request,
        lambda: adjustments.issue_statement(
            certificate=row, by=request.user, expected_total=shown_total(request)
        ),
        done=_("The statement is issued."),
        then=row,
    )
