"""`calculate loan`: a facility's dues from its terms and events, on the stored series."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from core.api.fields import DayField, NumberField, StepSerializer, StrictSerializer
from core.calculations import CALCULATIONS, Calculation
from core.models import Organisation
from core.money import ZERO
from core.sentences import worded
from core.steps import Forbidden
from lending.api.loan_requests import EventField, TermsSerializer
from lending.api.loan_work import loan_work
from lending.rules.checks import check_terms
from lending.rules.codec import load_event, load_terms
from lending.rules.events import Event, EventForbidden
from lending.rules.market import Market, series_needed
from lending.rules.replay import Outcome, in_order, replay
from lending.rules.results import Flow, Kind, Standing
from lending.rules.terms import EURO, Terms
from series.selectors import daily_values, find_series

__all__ = ["EventField", "TermsSerializer"]

MOST_EVENTS = 2000
FIGURE_MISSING = "figure-missing"

_UNPAID = (Kind.INTEREST, Kind.DEFAULT_INTEREST, Kind.PRINCIPAL)


class LoanExchangeRateSerializer(StrictSerializer):
    on = DayField()
    currency = serializers.RegexField("^[A-Z]{3}$")
    rate = NumberField(14, 8, min_value=Decimal("0.00000001"), help_text="Euros per unit.")


class LoanRequestSerializer(TermsSerializer):
    events = serializers.ListField(child=EventField(), max_length=MOST_EVENTS)
    until = DayField(required=False, help_text="By default maturity.")
    settlement = serializers.ChoiceField(["on-time", "recorded"], default="on-time")
    exchange_rates = serializers.ListField(
        child=LoanExchangeRateSerializer(), required=False, max_length=MOST_EVENTS
    )


def _amounts(kinds: Iterable[Kind], required: bool) -> dict[str, Any]:
    return {kind.value: serializers.CharField(required=required) for kind in kinds}


LoanDuesSerializer = type(
    "LoanDuesSerializer", (StrictSerializer,), {"on": DayField(), **_amounts(Kind, False)}
)
LoanUnpaidSerializer = type("LoanUnpaidSerializer", (StrictSerializer,), _amounts(_UNPAID, True))


class LoanAmountSerializer(StrictSerializer):
    on = DayField()
    kind = serializers.CharField()
    amount = serializers.CharField()
    currency = serializers.CharField()


class LoanFixingSerializer(StrictSerializer):
    on = DayField()
    rate_percent = serializers.CharField()
    projected = serializers.BooleanField()


class LoanMissingFigureSerializer(StrictSerializer):
    series = serializers.CharField()
    period = DayField()


class LoanResultSerializer(StrictSerializer):
    reasons = serializers.ListField(child=serializers.CharField())
    missing = LoanMissingFigureSerializer(many=True)
    until = DayField()
    dues = LoanDuesSerializer(many=True)
    other_currency_dues = LoanAmountSerializer(many=True)
    projected_from = DayField(allow_null=True)
    fixings = LoanFixingSerializer(many=True)
    outstanding = serializers.CharField(allow_null=True)
    unused = serializers.CharField(allow_null=True)
    unpaid = LoanUnpaidSerializer(required=False, allow_null=True)
    unpaid_dues = LoanAmountSerializer(many=True, required=False, allow_null=True)
    owed_by_bank = serializers.CharField(help_text="Default interest for late payouts (6.16).")
    owed_back = serializers.DictField(
        child=serializers.CharField(),
        allow_null=True,
        help_text="By currency: the customer's money that the bank holds beyond what is owed.",
    )
    warnings = StepSerializer(many=True)
    steps = StepSerializer(many=True)


def _market(
    terms: Terms,
    events: list[Event],
    given: Iterable[Mapping[str, Any]],
    organisation: Organisation | None,
) -> Market:
    """The request's own exchange rates go before the bank's stored ones."""
    rates = {"interest": terms.interest} | {
        f"events[{index}].interest": event.new_terms["interest"]
        for index, event in enumerate(events)
        if "interest" in event.new_terms
    }
    benchmarks: dict[str, Any] = {}
    for field, interest in rates.items():
        for code in series_needed(interest) - benchmarks.keys():
            series = find_series(code, organisation)
            if series is None or not series.is_daily:
                message = _("There is no daily series “%(code)s”.") % {"code": code}
                raise ValidationError({f"{field}.series": message})
            benchmarks[code] = daily_values(series)
    currencies: dict[str, dict[date, Decimal]] = {}
    for code in {terms.currency, *(getattr(event, "currency", None) or EURO for event in events)}:
        series = find_series(f"bank-{code}", organisation) if code != EURO else None
        currencies[code] = daily_values(series) if series else {}
    for rate in given:
        currencies.setdefault(rate["currency"], {})[rate["on"]] = rate["rate"]
    return Market(benchmarks, currencies)


def _listed(dues: Iterable[Any]) -> list[dict[str, object]]:
    return [
        {"on": due.on, "kind": due.kind, "amount": due.amount, "currency": due.currency}
        for due in dues
    ]


def _dues(outcome: Outcome) -> dict[str, object]:
    """A business credit's default interest has no due day of its own, so it has no row."""
    rows: dict[date, dict[str, Any]] = {}
    others = []
    for due in outcome.dues:
        if due.currency != outcome.terms.currency:
            others.append(due)
        elif outcome.terms.revolves or due.kind is not Kind.DEFAULT_INTEREST:
            row = rows.setdefault(due.on, {"on": due.on})
            row[due.kind] = row.get(due.kind, ZERO) + due.amount
    return {"dues": list(rows.values()), "other_currency_dues": _listed(others)}


def _balances(outcome: Outcome, recorded: bool) -> dict[str, object]:
    position = outcome.position
    balances: dict[str, object] = {"outstanding": position.outstanding, "unused": position.unused}
    balances["owed_back"] = position.owed_back
    if recorded:
        unpaid = dict.fromkeys(_UNPAID, ZERO) | {Kind.DEFAULT_INTEREST: position.default_interest}
        for due in position.unpaid:
            if due.kind in unpaid:
                unpaid[due.kind] += due.amount
        balances |= {"unpaid": unpaid, "unpaid_dues": _listed(position.unpaid)}
    return balances


def _result(outcome: Outcome, recorded: bool) -> dict[str, object]:
    """With a figure missing there are no balances, and no dues that could rest on it."""
    until = outcome.position.on
    missing = [doubt for doubt in outcome.doubts if doubt.standing is Standing.MISSING]
    projected = [doubt.on for doubt in outcome.doubts if doubt.standing is Standing.PROJECTED]
    balances = _balances(outcome, recorded)
    if missing:
        gap_on = min(doubt.on for doubt in missing)
        balances = dict.fromkeys(balances)
        outcome = replace(
            outcome,
            dues=[due for due in outcome.dues if due.on <= gap_on and not due.projected],
            movements=[movement for movement in outcome.movements if movement.on <= gap_on],
            fixings=[fixing for fixing in outcome.fixings if fixing.on <= gap_on],
            remarks=[],
        )
    owed = (one.amount for one in outcome.movements if one.flow is Flow.COMPENSATION)
    return {
        "reasons": [FIGURE_MISSING] if missing else [],
        "missing": [{"series": doubt.series, "period": doubt.figure_on} for doubt in missing],
        "until": until,
        **_dues(outcome),
        "projected_from": min(projected, default=None),
        "fixings": [
            {"on": on, "rate_percent": rate, "projected": standing is Standing.PROJECTED}
            for on, rate, standing, *_rest in outcome.fixings
            if standing is not Standing.MISSING
        ],
        **balances,
        "owed_by_bank": sum(owed, ZERO),
        "warnings": worded(notice.step for notice in outcome.notices),
        "steps": worded(outcome.steps),
    }


def calculate_loan(
    request: Mapping[str, Any], organisation: Organisation | None
) -> dict[str, object]:
    data = dict(request)
    # An event's id is its place in the list, which also names a guarantee with no reference.
    events = [
        load_event(event | {"id": f"#{place}"}) for place, event in enumerate(data.pop("events"), 1)
    ]
    until, given = data.pop("until", None), data.pop("exchange_rates", ())
    recorded = data.pop("settlement") == "recorded"
    terms = load_terms(data)
    check_terms(terms)
    maturities = [event.new_terms.get("maturity_on") for event in in_order(events)]
    until = until or [terms.maturity_on, *filter(None, maturities)][-1]
    market = _market(terms, events, given, organisation)
    paid_from = None if recorded else date.min
    try:
        if any(event.on > until for event in events):  # a forbidden one is refused all the same
            replay(terms, events, market, assume_paid_from=paid_from)
        outcome = replay(
            terms, events, market, until=until, assume_paid_from=paid_from, explain=True
        )
    except EventForbidden as error:
        index = int(error.event.id.removeprefix("#")) - 1
        raise Forbidden(error.step, f"events[{index}].{error.field}") from None
    return _result(outcome, recorded)


CALCULATIONS.add(
    "loan", Calculation(LoanRequestSerializer, LoanResultSerializer, calculate_loan, loan_work)
)
