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
from indexation.models import RecalculatedRate
from indexation.rules.frozen import Calculation
from indexation.rules.recalculation import recalculate
from indexation.rules.repricing import own_places
from indexation.selectors import figures_of
from indexation.selectors.presets import DEFAULT_PRESET, PRESETS, known_preset
from indexation.views.answer import answer_context
from indexation.views.chart import clause_chart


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


@marks.repeatable
def calculator(request: UserRequest) -> HttpResponse:
    """It saves nothing, so a viewer may use it. It is posted because the rates can be many."""
    preset = known_preset(request.GET.get("preset"), default=DEFAULT_PRESET)
    initial = {"requested_on": timezone.localdate(), "rates": "100"}
    form = CalculatorForm(user=request.user, preset=preset, initial=initial, **posted(request))
    context = {"title": _("Price calculator"), "form": form, "presets": PRESETS, "preset": preset}
    if form.is_valid():
        with errors.shown_on(form):
            context |= _worked_out(form)
    return render(request, "indexation/calculator.html", context)
