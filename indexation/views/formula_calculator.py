"""The calculator's answer for a price formula."""

from dataclasses import replace

from django.utils.translation import gettext as _

from core import display
from core.money import trimmed
from indexation.forms.formula_calculator import FormulaCalculatorForm
from indexation.models import RecalculatedRate
from indexation.rules.formula.codes import PREFIX
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.terms import Trigger
from indexation.rules.repricing import own_places
from indexation.wording.formula_words import plain_words
from indexation.wording.series_names import with_names


def _headline(outcome: Outcome) -> str:
    if outcome.lacks:
        return _("No answer yet: a published figure is missing.")
    if outcome.applied_percent is None:
        return _("The clause gives no change.")
    percent = display.percent(trimmed(outcome.applied_percent))
    if outcome.adjustment:
        values = {"amount": display.money(outcome.adjustment.total), "percent": percent}
        return _("The adjustment is %(amount)s, at a change of %(percent)s.") % values
    if outcome.terms.groups:
        return _("Prices change, each group by its own formula.")
    return _("Prices change by %(percent)s.") % {"percent": percent}


def _last_crossing(crossings: list[Outcome], of_the_day: Outcome) -> Outcome:
    """From the first rates. A figure that is probably out may be one more crossing."""
    last = crossings[-1]
    awaited = [one for one in of_the_day.warnings if one.code == f"{PREFIX}probably-out"]
    return replace(
        last,
        base_rates=crossings[0].base_rates,
        doubts=tuple(one for one in of_the_day.doubts if one.awaited),
        warnings=(*last.warnings, *(one for one in awaited if one not in last.warnings)),
    )


def worked_out(form: FormulaCalculatorForm) -> dict[str, object]:
    if not (found := form.outcomes()):
        return {}
    crossings, outcome = found
    headline = _headline(outcome)
    if crossings and not outcome.lacks:
        outcome = _last_crossing(crossings, outcome)
        text = _("Crossings of the threshold: %(count)s. The last was on %(day)s.")
        assert outcome.occasion.on
        headline = text % {"count": len(crossings), "day": display.day(outcome.occasion.on)}
    tone = "verdict-warning" if outcome.lacks or outcome.doubts else ""
    names = {code: str(one) for code, one in form.series.items()}
    return {
        "result": with_names(outcome, names),
        "headline": headline,
        "crossings": crossings,
        "is_one_of_many": form.trigger is not Trigger.REQUEST and not crossings,
        "words": plain_words(replace(outcome.terms, trigger=form.trigger), names),
        "tone": tone or ("verdict-yes" if outcome.eligible else ""),
        "lacking": list(dict.fromkeys(form.series[lack.series] for lack in outcome.lacks)),
        "lines": [
            RecalculatedRate(
                name=key,
                old_rate=outcome.base_rates[key],
                base_rate=outcome.base_rates[key],
                new_rate=new,
                places=own_places(new),
            )
            for key, new in outcome.rates.items()
        ],
    }
