"""`calculate price-formula`."""

from collections.abc import Mapping, Sized
from dataclasses import fields
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import codec
from core.calculations import Calculation, Request
from core.dates import Month
from core.figures import Figure
from core.models import Organisation
from core.sentences import worded
from core.steps import Forbidden, Step
from indexation.api.formula import OUTER_TERMS, PriceFormulaResultSerializer, PriceFormulaSerializer
from indexation.hooks.formula_records import priced, read_scope, recorded_facts
from indexation.rules.formula.arithmetic import percent_places
from indexation.rules.formula.codes import step
from indexation.rules.formula.consistency import contradictions
from indexation.rules.formula.facts import NO_PAST, Facts, Item, LastReview, Occasion, Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.given import Given
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.requests import against_records
from indexation.rules.formula.result import measured
from indexation.rules.formula.runs import run, run_until
from indexation.rules.formula.terms import FormulaTerms, Trigger
from indexation.rules.published import Published
from indexation.selectors.formula_figures import formula_sources

_DAYS = ("starts_on", "tender_on", "concluded_on", "in_force_on")
_FIGURES_A_UNIT = 10
_RATES_A_UNIT = 30


def _terms(request: Request) -> FormulaTerms:
    outer = {name: request[name] for name in OUTER_TERMS if name in request}
    return codec.load(FormulaTerms, {**(request.get("terms") or {}), **outer})


def _check(terms: FormulaTerms) -> None:
    for error in contradictions(terms):
        field = error.field or ""
        raise Forbidden(error.step, field if field.startswith(OUTER_TERMS) else f"terms.{field}")


def _check_one_each(request: Request, given: Sized | None, field: str) -> None:
    if given and len(given) != len(request.get("rates", [])):
        raise ValidationError({field: _("Give one for each of the rates.")})


def _facts(terms: FormulaTerms, request: Request) -> Facts:
    rates = request.get("rates", [])
    groups = request.get("rate_groups") or [""] * len(rates)
    for field in ("rate_groups", "rate_codes", "base_rates", "rates_in_force"):
        _check_one_each(request, request.get(field), field)
    if unknown := [name for name in groups if name not in terms.formulas]:
        raise Forbidden(step("no-such-group", name=unknown[0]), "rate_groups")
    if terms.series_codes and not any(request.get(name) for name in _DAYS):
        raise Forbidden(step("day-needed"), "starts_on")
    given = {one.name: request[one.name] for one in fields(Facts) if one.name in request}
    for field in ("base_rates", "rates_in_force"):
        if request.get(field) and len(request.get("reviews", [])) != 1:
            raise ValidationError({field: _("This goes with a single review.")})
    bases = request.get("base_rates") or [None] * len(rates)
    items = tuple(Item(str(at), rate, groups[at], bases[at]) for at, rate in enumerate(rates))
    facts = Facts(**given, items=items)
    if (since := facts.concluded_on or facts.starts_on) and facts.ends_on and facts.ends_on < since:
        raise Forbidden(Step("indexation.ends-before-start", {"starts_on": since}), "ends_on")
    return facts


def _past(terms: FormulaTerms, request: Request) -> Past:
    if not (past := request.get("past")):
        return NO_PAST
    if terms.on_payments:
        raise ValidationError({"past": _("List the earlier certificates in “reviews” instead.")})
    if terms.chained and request.get("rates") and not request.get("base_rates"):
        raise ValidationError({"base_rates": _("Give one for each of the rates.")})
    applied = {one["group"]: one["percent"] for one in past.get("applied", [])}
    if unknown := [name for name in applied if name not in terms.formulas]:
        raise Forbidden(step("no-such-group", name=unknown[0]), "past.applied")
    last = {name: past[name] for name in ("on", "end", "next_start")} | {
        "signed_on": past.get("signed_on") or past["on"],
        "applied": applied,
    }
    return Past(reviews=past["reviews"], last=codec.load(LastReview, last))


def _given(request: Request) -> dict[str, Published]:
    latest = {one["by"]: one["month"] for one in request.get("latest", [])}
    found: dict[str, Published] = {}
    for index, series in enumerate(request["figures"]):
        code = series["series"]
        figures = [codec.load(Figure, {"series": code, **one}) for one in series["values"]]
        twice = code in found or len({(one.period, one.base) for one in figures}) < len(figures)
        if twice or len({type(one.period) for one in figures}) > 1:
            text = _("Give a series once, with one figure for each month, quarter or year.")
            raise ValidationError({f"figures[{index}]": text})
        shape = {name: series[name] for name in ("is_relative", "is_mean")}
        found[code] = Given(code, figures, latest, **shape)
    return found


def _sources(terms: FormulaTerms, request: Request, organisation: Organisation | None) -> Sources:
    if "figures" not in request:
        if request.get("latest"):
            raise ValidationError({"latest": _("This goes with “figures”.")})
        return formula_sources(terms, organisation)
    given = _given(request)
    if lacking := [code for code in terms.series_codes if code not in given]:
        text = _("There is no series with the code “%(code)s”.")
        raise ValidationError({"figures": text % {"code": lacking[0]}})
    return given


def _occasions(terms: FormulaTerms, request: Request) -> list[Occasion]:
    given = [Occasion(**one) for one in request.get("reviews", [])]
    if request.get("until") and "figures" in request:
        text = _("Given figures have no publication days, so name each review's day in “reviews”.")
        raise ValidationError({"until": text})
    if request.get("until"):
        raise ValidationError({"until": _("A clause on request takes “reviews”, not “until”.")})
    if terms.series_codes and not given:
        raise ValidationError({"reviews": _("Give the day of at least one review.")})
    if not terms.series_codes and len(given) > 1:
        raise ValidationError({"reviews": _("Typed figures give one review.")})
    return given or [Occasion()]


def _until(request: Request) -> date:
    until: date | None = request.get("until")
    if until is None or request.get("reviews"):
        text = _("A schedule or a crossing takes “until”, and finds its own review days.")
        raise ValidationError({"until" if until is None else "reviews": text})
    return until


def answer(outcome: Outcome) -> dict[str, object]:
    """One review in the shape that the command prints and the API sends."""
    found: dict[str, object] = {
        "on": outcome.occasion.on,
        "eligible": outcome.eligible,
        "reasons": outcome.reasons,
    }
    found |= measured(outcome.measurement, outcome.applied, percent_places(outcome.terms))
    if outcome.eligible:
        found["applied_percent"] = outcome.applied_percent
    if outcome.eligible and not outcome.terms.on_payments:
        found["rates"] = list(outcome.rates.values())
    if adjustment := outcome.adjustment:
        found |= {
            "adjustment": adjustment.total,
            "corrections": adjustment.corrections,
            "provisional": outcome.provisional,
            "cap_left": adjustment.cap_left,
        }
    return found | {"steps": worded(outcome.steps), "warnings": worded(outcome.warnings)}


def _run(request: Request, organisation: Organisation | None) -> Mapping[str, object]:
    terms = _terms(request)
    _check(terms)
    facts, sources = _facts(terms, request), _sources(terms, request, organisation)
    past = _past(terms, request)
    scope = read_scope(terms, request) if request.get("scope") else None
    if terms.trigger is Trigger.REQUEST or "figures" in request:
        occasions = _occasions(terms, request)
        outcomes = run(terms=terms, facts=facts, sources=sources, occasions=occasions, past=past)
    else:
        until = _until(request)
        outcomes = run_until(terms=terms, facts=facts, sources=sources, until=until, past=past)
    if backwards := next((one.backwards for one in outcomes if one.backwards), None):
        raise Forbidden(backwards, "terms.end")
    if not (scope or request.get("rates_in_force")):
        return {"reviews": [answer(outcome) for outcome in outcomes]}
    if terms.on_payments or len(outcomes) != 1:
        raise ValidationError(
            {"rates_in_force": _("This goes with one review of rates, on series.")}
        )
    recorded = recorded_facts(request, facts, outcomes[0], past, scope)
    outcome = against_records(outcomes[0], recorded, past)
    more = priced(recorded, scope, outcome, past, sources) if scope and outcome.eligible else {}
    return {"reviews": [answer(outcome) | more]}


def _work(request: Request) -> int:
    """At worst each series is of relatives, and each payment settles all before it again."""
    terms, reviews = _terms(request), request.get("reviews", [])
    days = [request.get(name) for name in (*_DAYS, "until")] + [one.get("on") for one in reviews]
    months = [Month.of(day) for day in days if day]
    months += [terms.start.month] if terms.start.month else []
    past = request.get("past") or {}
    months += [past[name]["month"] for name in ("end", "next_start") if past.get(name)]
    months += [one["month"] for one in request.get("latest", [])]
    span = max(months).months_since(min(months)) + 1 if months else 1
    count = len(reviews) or span * (len(terms.series_codes) or 1)
    settled = count * (count - 1) // 2 if terms.provisional or terms.follows_revisions else 0
    redone = count * sum((one.get("amount") or 0) < 0 for one in reviews) // _FIGURES_A_UNIT
    parts = sum(map(len, terms.formulas.values())) + bool(terms.test_series)
    figures = parts * (span + terms.start.average_months + terms.end.average_months)
    reading = 1 + parts + figures // _FIGURES_A_UNIT
    rates = count * len(request.get("rates", [])) // _RATES_A_UNIT
    return int((count + settled) * reading + redone + rates)


PRICE_FORMULA = Calculation(PriceFormulaSerializer, PriceFormulaResultSerializer, _run, _work)
