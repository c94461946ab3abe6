from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from core import errors
from core.access import UserRequest
from core.pages import posted
from core.sentences import sentence
from core.submissions import marks
from indexation.forms.calculator import CalculatorForm
from indexation.forms.formula_calculator import FormulaCalculatorForm
from indexation.models import RecalculatedRate
from indexation.rules.formula.terms import KEY, FormulaTerms
from indexation.rules.frozen import Calculation
from indexation.rules.recalculation import recalculate
from indexation.rules.repricing import own_places
from indexation.selectors import figures_of
from indexation.views.answer import answer_context
from indexation.views.chart import clause_chart
from indexation.views.formula_calculator import worked_out
from indexation.views.preset_choice import PresetChoice

Page = tuple[str, dict[str, object]]  # a template and its context


def _worked_out(form: CalculatorForm) -> dict[str, object]:
    series, terms, facts = form.instance.series, form.instance.terms, form.facts()
    published = figures_of(form.instance)
    result = recalculate(terms, facts, published)
    if result.fault:
        raise ValidationError({"rate_decimals": sentence(result.fault.code, result.fault.values)})
    pairs = enumerate(zip(facts.rates, result.rates, strict=False), 1)
    return answer_context(Calculation(terms, facts, result)) | {
        "series": series,
        "chart": clause_chart(terms, facts, result, published),
        "lines": [
            RecalculatedRate(
                name=str(number), old_rate=old, base_rate=old, new_rate=new, places=own_places(new)
            )
            for number, (old, new) in pairs
        ],
    }


def _column_page(request: UserRequest, choice: PresetChoice, initial: dict[str, object]) -> Page:
    form = CalculatorForm(user=request.user, preset=choice.key, initial=initial, **posted(request))
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        with errors.shown_on(form):
            context |= _worked_out(form)
    return "indexation/calculator.html", context


def _formula_page(request: UserRequest, choice: PresetChoice, initial: dict[str, object]) -> Page:
    start, shown = choice.start()
    assert isinstance(start, FormulaTerms)
    form = FormulaCalculatorForm(
        user=request.user, start=start, shown=shown, initial=initial, **posted(request)
    )
    context: dict[str, object] = {"form": form}
    if form.changes_rows:
        form.hush()
    elif "preview" not in request.POST and form.is_valid():
        context |= worked_out(form)
    return "indexation/formula_form/calculator.html", context


# By kind. Those whose terms are columns of the clause share one form.
_PAGES = {KEY: _formula_page}


@marks.repeatable
def calculator(request: UserRequest) -> HttpResponse:
    """It saves nothing, so a viewer may use it. It is posted because the rates can be many."""
    choice = PresetChoice(request)
    initial: dict[str, object] = {"requested_on": timezone.localdate(), "rates": "100"}
    template, context = _PAGES.get(choice.kind(), _column_page)(request, choice, initial)
    return render(request, template, {"title": _("Price calculator")} | choice.context() | context)
