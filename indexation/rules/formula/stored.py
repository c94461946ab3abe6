"""A request's review as it was stored, and the request of `calculate` that redoes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from core import codec
from core.dates import Month
from core.money import cents, trimmed
from indexation.rules import terms as request
from indexation.rules.formula import references
from indexation.rules.formula.facts import Facts, Past
from indexation.rules.formula.figures import uncut
from indexation.rules.formula.measuring import Reading, cited_figures
from indexation.rules.formula.requests import formula_facts, formula_past
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.terms import FormulaTerms, WhenLate
from indexation.rules.results import Result

_DAYS = ("tender_on", "concluded_on", "in_force_on", "ends_on", "due_on")


@dataclass(frozen=True, slots=True)
class Review:
    terms: FormulaTerms
    facts: Facts
    past: Past
    result: FormulaResult

    @classmethod
    def of(cls, terms: FormulaTerms, facts: request.Facts, result: Result) -> "Review":
        assert isinstance(result, FormulaResult)
        return cls(terms, formula_facts(terms, facts), formula_past(terms, facts), result)

    @property
    def readings(self) -> list[Reading]:
        """Empty while a figure is missing."""
        return self.result.measurement.readings if self.result.measurement else []


def _latest(review: Review) -> Iterator[tuple[date, Month]]:
    """Each day by which a reference took the latest month, and the month that it took."""
    terms, on, stretch = review.terms, review.result.reviewed_on, review.result.stretch
    if terms.start.latest and stretch.start and stretch.from_first:
        yield min(references.starting_day(terms, review.facts), on), stretch.start.month
    if not references.takes_latest(terms):
        return
    due_on = min(review.facts.due_on or on, on)
    ends = [(one.of_due_day, one.stretch.end) for one in review.readings]
    for of_due_day, end in ends or [(terms.when_late is WhenLate.FROZEN, stretch.end)]:
        if end:
            yield due_on if of_due_day else on, end.month


def _figures(review: Review) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {
        code: {"series": code, "values": []} for code in review.terms.series_codes
    }
    parts = [part for reading in review.readings for part in reading.parts]
    unused = {part.end.unused: part.end for part in parts if part.end.unused}
    for figure, level in (cited_figures(parts) | unused).items():
        series = found[figure.series]
        series |= {"is_relative": level.is_relative, "is_mean": level.is_mean}
        value = trimmed(uncut(level, figure))
        series["values"].append({"period": figure.period, "base": figure.base, "value": value})
    return list(found.values())


def _past(past: Past) -> dict[str, Any] | None:
    if (last := past.last) is None:
        return None
    return {
        "reviews": past.reviews,
        **{name: getattr(last, name) for name in ("on", "signed_on", "end", "next_start")},
        "applied": [{"group": name, "percent": one} for name, one in sorted(last.applied.items())],
    }


def _scope(facts: request.Facts) -> dict[str, Any] | None:
    """An item's id means nothing to the other side."""
    if facts.scope is None:
        return None
    scope = codec.dump(facts.scope)
    for line in (*scope["lines"], *scope["late_orders"]):
        del line["item_id"]
    value = facts.contract_value
    return {
        "value": None if value is None else cents(value),
        "stays": cents(max(facts.ordered_value, facts.previous_ordered_value)),
        "is_stated": facts.ordered_stated,
        **scope,
    }


def as_request(
    review: Review, facts: request.Facts, stored_terms: dict[str, Any], codes: Sequence[str]
) -> Any:
    """As JSON data. The terms are taken as stored, so a term added later changes no fingerprint."""
    items, terms = review.facts.items, dict(stored_terms)
    del terms["kind"]
    bases: list[Decimal] = [
        one.first_rate if one.base_rate is None else one.base_rate for one in items
    ]
    return codec.dump(
        {
            "components": terms.pop("components"),
            "groups": terms.pop("groups"),
            "terms": terms,
            **{name: getattr(review.facts, name) for name in _DAYS},
            "rates": [one.first_rate for one in items],
            "base_rates": [trimmed(rate, 2) for rate in bases],
            "rates_in_force": facts.rates_in_force,
            "rate_groups": [one.group for one in items],
            "rate_codes": list(codes),
            "reviews": [{"on": review.result.reviewed_on}],
            "scope": _scope(facts),
            "past": _past(review.past),
            "figures": _figures(review),
            "latest": [{"by": day, "month": month} for day, month in dict(_latest(review)).items()],
        }
    )
