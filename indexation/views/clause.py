from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from contracts.models import Contract
from core.access import UserRequest, own_or_404, requires
from core.models import Role
from core.pages import form_page, posted
from indexation import services
from indexation.forms.clause import ClauseForm
from indexation.models import Clause
from indexation.selectors.presets import DEFAULT_PRESET, PRESETS, known_preset
from indexation.wording.plain_words import plain_words


@requires(Role.OFFICER)
def clause(request: UserRequest, contract_id: int) -> HttpResponse:
    """Sent with `preview`, the form is said back and nothing is saved."""
    contract = own_or_404(Contract, request.user, contract_id)
    stored = Clause.objects.filter(contract=contract).first()
    preset = known_preset(request.GET.get("preset"), default=None if stored else DEFAULT_PRESET)
    form = ClauseForm(
        user=request.user, contract=contract, instance=stored, preset=preset, **posted(request)
    )
    typed = form.as_typed()
    title = _("Price clause of contract %(number)s") % {"number": contract.number}
    context = {
        "contract": contract,
        "exists": stored is not None,
        "presets": PRESETS,
        "preset": preset,
        "words": plain_words(typed) if typed else None,
    }
    template = "indexation/clause.html"
    if "preview" in request.POST:
        return render(request, template, {"form": form, "title": title, **context})

    def save(form: ClauseForm) -> Clause:
        terms = form.instance.terms
        return services.set_clause(
            contract=contract, by=request.user, terms=terms, **form.cleaned_data
        )

    return form_page(request, form, save, title=title, done="", template=template, **context)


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
