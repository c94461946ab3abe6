"""Statements of adjustment: their pages and files, settling, and reversing."""

from collections.abc import Sequence
from decimal import Decimal

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from contracts.models import Contract
from contracts.services.approval import role_to_change_prices
from core import errors
from core.access import UserRequest, own_or_404, requires
from core.models import Role
from core.pages import act, form_page, posted
from core.sentences import sentence
from indexation.documents.adjustment import WRITERS, answer_of, statement_file, tables_of, void
from indexation.forms.certificates import (
    EarlierAdjustmentsForm,
    ReversalForm,
    ShownTotalForm,
    StatementFileForm,
)
from indexation.models import AdjustmentStatement, CertifiedBill
from indexation.rules.formula.certificates import Reckoning
from indexation.selectors.certificates import Standing
from indexation.services import adjustments
from indexation.wording.adjustment_tables import Tables


def shown_total(request: UserRequest) -> Decimal:
    form = ShownTotalForm(request.POST)
    if not form.is_valid():
        raise ValidationError(_("Check the adjustment on this page, and try again."))
    total: Decimal = form.cleaned_data["expected_total"]
    return total


def tables_for(
    standing: Standing, reckoning: Reckoning, bills: Sequence[CertifiedBill] = ()
) -> Tables:
    names = {code: series.title for code, series in standing.series.items()}
    return Tables(reckoning, bills, names, standing.currency)


def statement_context(request: UserRequest, row: AdjustmentStatement) -> dict[str, object]:
    """`?documents=lt` chooses the statement's language."""
    asked, tables = request.GET.get("documents"), tables_of(row)
    later = adjustments.resting_on(row)[::-1] if row.stands and row.certificate_id else []
    number = row.reckoning.occasion.number
    return {
        "statement": row,
        "tables": tables,
        "answer": answer_of(row, tables),
        "void": void(row),
        "corrected_by": [
            one
            for one in later
            if any(carried.number == number for carried in one.reckoning.adjustment.corrections)
        ],
        "document": {
            "title": row,
            "formats": list(WRITERS),
            "purpose": _("The figures, the factor and the working, to send to the other side."),
        },
        "languages": settings.LANGUAGES,
        "language": asked if asked in dict(settings.LANGUAGES) else get_language(),
    }


def statement(request: UserRequest, statement_id: int) -> HttpResponse:
    row = own_or_404(AdjustmentStatement, request.user, statement_id)
    context = statement_context(request, row) | {"title": str(row), "contract": row.contract}
    return render(request, "indexation/certificates/statement.html", context)


@require_safe
@never_cache
def document(request: UserRequest, statement_id: int) -> HttpResponseBase:
    row = own_or_404(AdjustmentStatement, request.user, statement_id)
    try:
        return statement_file(row, **StatementFileForm(request.GET).asked_for())
    except ValidationError as error:
        messages.error(request, errors.message(error))
        return redirect(row)


def settle(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)
    if request.method == "POST":
        request.user.require(Role.OFFICER)
        return act(
            request,
            lambda: adjustments.settle_certificates(
                contract=contract, by=request.user, expected_total=shown_total(request)
            ),
            done=_("The statement is issued."),
            then=f"{contract.get_absolute_url()}#certificates",
        )
    standing = Standing(contract, timezone.localdate())
    context: dict[str, object] = {"title": _("Settle earlier certificates"), "contract": contract}
    if reckoning := standing.settlement:
        context |= {
            "tables": tables_for(standing, reckoning),
            "expected_total": f"{reckoning.adjustment.total:f}",
            "may_issue": request.user.has_role(role_to_change_prices(request.user)),
        }
    return render(request, "indexation/certificates/settle.html", context | {"standing": standing})


@requires(Role.OFFICER)
def earlier_adjustments(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)
    standing = Standing(contract, timezone.localdate())
    if why := standing.obstacle:
        messages.warning(request, sentence(why.code, why.values))
        return redirect(contract)
    terms, currency = standing.setting.terms, contract.currency
    return form_page(
        request,
        EarlierAdjustmentsForm(
            user=request.user, terms=terms, currency=currency, **posted(request)
        ),
        lambda form: adjustments.record_earlier_adjustments(
            contract=contract, by=request.user, **form.arguments()
        ),
        title=_("Adjustments made before Ratebook"),
        lead=_("They count towards the total cap. Enter only later certificates here."),
        cancel_url=contract.get_absolute_url(),
    )


@requires(Role.APPROVER)
def reverse_statement(request: UserRequest, statement_id: int) -> HttpResponse:
    row = own_or_404(AdjustmentStatement, request.user, statement_id)
    if not row.stands:
        messages.warning(request, _("This statement has already been reversed."))
        return redirect(row)
    later = adjustments.resting_on(row)[:-1]

    def save(form: ReversalForm) -> object:
        adjustments.reverse_statement(statement=row, by=request.user, **form.cleaned_data)
        return row.certificate or row

    form = ReversalForm(user=request.user, initial={"later": len(later)}, **posted(request))
    if form.is_valid():
        # Shown again after a refusal, the page lists the later statements as they now stand.
        form.data = {**request.POST.dict(), "later": len(later)}
    return form_page(
        request,
        form,
        save,
        title=_("Reverse statement No. %(number)s") % {"number": row.number},
        template="indexation/certificates/reverse.html",
        later=later,
        submit=_("Reverse this statement"),
        done=_("Reversed."),
        cancel_url=row.get_absolute_url(),
    )
