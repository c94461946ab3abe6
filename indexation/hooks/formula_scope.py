"""The `scope` of `calculate price-formula`: the new price of what is not yet accepted."""

from dataclasses import fields

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import codec
from core.calculations import Request
from core.sentences import worded
from core.steps import Forbidden
from indexation.api.results import moved_answer
from indexation.rules.formula.facts import Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.requests import result_of
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.scope import Scope
from indexation.rules.terms import Carried, Facts
from indexation.rules.value import revalued

_LINES = ("lines", "late_orders")


def read_scope(terms: FormulaTerms, request: Request) -> Scope:
    given, count = request["scope"], len(request.get("rates", []))
    if terms.on_payments or not terms.series_codes or len(request.get("reviews", [])) != 1:
        raise ValidationError({"scope": _("This goes with one review of rates, on series.")})
    if len(given["rates_in_force"]) != count:
        raise ValidationError({"scope.rates_in_force": _("Give one for each of the rates.")})
    if given["value"] is not None and given["stays"] > given["value"]:
        raise ValidationError({"scope.stays": _("This is more than the contract's value.")})
    for name in (*_LINES, "late"):
        for index, line in enumerate(given.get(name, [])):
            if line["place"] is not None and line["place"] >= count:
                text = _("There are not so many rates.")
                raise ValidationError({f"scope.{name}[{index}].place": text})
    own = {one.name: given[one.name] for one in fields(Scope) if one.name in given}
    for name in _LINES:
        own[name] = [{"item_id": at, **line} for at, line in enumerate(own.get(name, []), 1)]
    return codec.load(Scope, own)


def priced(
    request: Request, scope: Scope, outcome: Outcome, past: Past, sources: Sources
) -> dict[str, object]:
    """What the scope adds to an eligible review's answer, or changes in it."""
    given, last = request["scope"], past.last
    facts = Facts(
        starts_on=scope.counted_on,
        requested_on=scope.counted_on,
        rates=tuple(outcome.base_rates.values()),
        rates_in_force=tuple(given["rates_in_force"]),
        contract_value=given["value"],
        ordered_value=given["stays"],
        ordered_stated=given["is_stated"],
        carried=Carried(reviewed_on=last.on, applied=last.applied) if last else None,
    )
    result = revalued(facts, scope, result_of(outcome, sources), outcome.terms.total_cap_percent)
    if result.fault:
        raise Forbidden(result.fault, "scope")
    return {
        "rates": result.rates,
        "contract_value": result.contract_value,
        **({"moved": moved_answer(result.moved)} if result.moved else {}),
        "steps": worded(result.steps),
        "warnings": worded(result.warnings),
    }
