from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from contracts.forms.rates import AnswerForm
from contracts.models import Amendment
from core import display, edits, errors
from core.access import UserRequest, own_or_404, requires
from core.models import Role
from core.pages import form_page, posted
from indexation import services
from indexation.selectors.settlements import asked_of, said_of
from indexation.services.settlements import answerable_clause


@requires(Role.OFFICER)
def settle(request: UserRequest, amendment_id: int) -> HttpResponse:
    amendment = own_or_404(Amendment, request.user, amendment_id)
    try:
        answerable_clause(amendment)
    except errors.REFUSALS as error:
        messages.warning(request, errors.message(error))
        return redirect(amendment)
    said = said_of([amendment]).get(amendment.pk)
    form = AnswerForm(
        user=request.user,
        asked=asked_of(amendment.contract),
        initial=AnswerForm.initial_from(said.answer) if said and said.answer else {},
        **posted(request),
    )
    return form_page(
        request,
        edits.editing(form),
        lambda form: services.settle_amendment(
            amendment=amendment, by=request.user, **form.arguments()
        ),
        title=_("Amendment %(number)s to contract %(contract)s")
        % {"number": amendment.number, "contract": amendment.contract.number},
        lead=_("It was typed in, and signed on %(day)s. Your answer changes none of its rates.")
        % {"day": display.day(amendment.signed_on)},
        cancel_url=amendment.get_absolute_url(),
    )
