from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Contract
from core import errors
from core.access import UserRequest, own_or_404, requires
from core.models import Role
from core.pages import form_page, posted
from core.steps import Forbidden
from core.term_fields.nested import ADD, REMOVE
from indexation import services
from indexation.forms.clause import ClauseForm
from indexation.forms.formula_clause import FormulaClauseForm
from indexation.models import Clause
from indexation.rules.formula.terms import KEY, FormulaTerms
from indexation.selectors.trial import try_clause
from indexation.views.formula_clause import said_back
from indexation.views.preset_choice import PresetChoice
from indexation.views.trial import trial_context
from indexation.wording.plain_words import plain_words


class ClausePage(NamedTuple):
    form: forms.BaseForm
    template: str
    said: Callable[[], Mapping[str, Any]]  # what the page says of the clause as it is typed
    arguments: Callable[[], Mapping[str, Any]]  # for `set_clause`, once the form is valid


def _columns_said_back(typed: Clause | None, contract: Contract) -> dict[str, object]:
    if typed is None:
        return {}
    typed.contract = contract
    said: dict[str, object] = {"words": plain_words(typed)}
    try:
        trial = try_clause(typed, timezone.localdate())
    except Forbidden as error:
        return said | {"untried": errors.message(error)}
    return said | trial_context(trial, {typed.series.code: typed.series})


def _column_page(
    request: UserRequest, contract: Contract, stored: Clause | None, choice: PresetChoice
) -> ClausePage:
    form = ClauseForm(
        user=request.user, contract=contract, instance=stored, preset=choice.key, **posted(request)
    )
    typed = form.as_typed()
    return ClausePage(
        form=form,
        template="indexation/clause.html",
        said=lambda: _columns_said_back(typed, contract),
        arguments=lambda: {"terms": form.instance.terms, **form.cleaned_data},
    )


def _formula_page(
    request: UserRequest, contract: Contract, stored: Clause | None, choice: PresetChoice
) -> ClausePage:
    start, shown = choice.start(stored)
    assert isinstance(start, FormulaTerms)
    form = FormulaClauseForm(
        user=request.user,
        contract=contract,
        stored=stored,
        start=start,
        shown=shown,
        **posted(request),
    )
    if form.changes_rows:
        form.hush()
    return ClausePage(
        form=form,
        template="indexation/formula_form/clause.html",
        said=lambda: said_back(form),
        arguments=form.arguments,
    )


# By kind. Those whose terms are columns of the clause share one form.
_PAGES = {KEY: _formula_page}


@requires(Role.OFFICER)
def clause(request: UserRequest, contract_id: int) -> HttpResponse:
    """Sent with `preview`, or to add or remove a row, the form is said back and not saved."""
    contract = own_or_404(Contract, request.user, contract_id)
    stored = Clause.objects.filter(contract=contract).first()
    choice = PresetChoice(request, has_terms=stored is not None)
    page = _PAGES.get(choice.kind(stored), _column_page)(request, contract, stored, choice)
    title = _("Price clause of contract %(number)s") % {"number": contract.number}
    context = {
        "contract": contract,
        "exists": stored is not None,
        **choice.context(),
        **page.said(),
    }
    if request.POST.keys() & {"preview", ADD, REMOVE}:
        return render(request, page.template, {"form": page.form, "title": title, **context})

    def save(form: forms.BaseForm) -> Clause:
        return services.set_clause(contract=contract, by=request.user, **page.arguments())

    return form_page(
        request, page.form, save, title=title, done="", template=page.template, **context
    )


@requires(Role.OFFICER)
def remove_clause(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)

    def save(form: forms.Form) -> Contract:
        services.remove_clause(contract=contract, by=request.user)
        return contract

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Remove the price clause"),
        lead=_("Contract %(number)s will keep its rates and no longer be checked.")
        % {"number": contract.number},
        submit=_("Remove the price clause"),
        cancel_url=contract.get_absolute_url(),
    )
