"""What a contract's records add to `calculate price-formula`: rates in force, and acceptances."""

from dataclasses import fields

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import codec
from core.calculations import Request
from core.money import ZERO
from core.sentences import worded
from core.steps import Forbidden
from indexation.api.results import moved_answer
from indexation.rules.formula import facts as formula
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.rates import base_rates
from indexation.rules.formula.requests import bars_rise, percents_in_force, result_of
from indexation.rules.formula.terms import FormulaTerms, Milestone
from indexation.rules.scope import Scope
from indexation.rules.terms import Carried, Facts, IndexedItem
from indexation.rules.value import Limits, revalued

_LINES = ("lines", "late_orders")


def read_scope(terms: FormulaTerms, request: Request) -> Scope:
    given, count = request["scope"], len(request.get("rates", []))
    if terms.on_payments or not terms.series_codes or len(request.get("reviews", [])) != 1:
        raise ValidationError({"scope": _("This goes with one review of rates, on series.")})
    if len(request.get("rates_in_force", [])) != count:
        raise ValidationError({"rates_in_force": _("Give one for each of the rates.")})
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


def _carried(last: formula.LastReview) -> Carried:
    return Carried(
        reviewed_on=last.on,
        end_month=last.end.month if last.end else None,
        start_month=last.next_start.month if last.next_start else None,
        applied=last.applied,
    )


def recorded_facts(
    request: Request, own: formula.Facts, outcome: Outcome, past: Past, parts: Scope | None
) -> Facts:
    """As a stored request would have them."""
    on, last, scope = outcome.occasion.on, past.last, request.get("scope") or {}
    if on is None:
        raise Forbidden(step("day-needed"), "reviews[0].on")
    return Facts(
        starts_on=own.day_of(Milestone.CONCLUSION),
        requested_on=on,
        due_on=own.due_on,
        items=tuple(IndexedItem(item.first_rate, item.group) for item in own.items),
        rates=tuple(base_rates(outcome.terms, own, past).values()),
        rates_in_force=tuple(request.get("rates_in_force", ())),
        contract_value=scope.get("value"),
        ordered_value=scope.get("stays", ZERO),
        ordered_stated=scope.get("is_stated", False),
        carried=_carried(last) if last else None,
        scope=parts,
    )


def priced(
    facts: Facts, scope: Scope, outcome: Outcome, past: Past, sources: Sources
) -> dict[str, object]:
    """What the scope adds to an eligible review's answer, or changes in it."""
    terms = outcome.terms
    limits = Limits(
        terms.total_cap_percent,
        bars_rise(terms, facts, facts.requested_on),
        percents_in_force(terms, past),
    )
    result = revalued(facts, scope, result_of(outcome, sources), limits)
    if result.fault:
        raise Forbidden(result.fault, "scope")
    return {
        "rates": result.rates,
        "contract_value": result.contract_value,
        **({"moved": moved_answer(result.moved)} if result.moved else {}),
        "steps": worded(result.steps),
        "warnings": worded(result.warnings),
    }
