"""Seeded lives of every product, put through the database."""

import random
from collections import defaultdict
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.dates import days_through
from core.errors import REFUSALS
from lending import services
from lending.ledger.check import ledger_faults
from lending.ledger.market import market_for
from lending.models import Facility, Origin
from lending.rules.events import EventForbidden
from lending.rules.replay import replay
from lending.selectors import payoff_quote
from lending.selectors.journal import COLUMNS, journal_rows
from lending.selectors.settling import payoff_events
from lending.services.closing import close_facilities
from tests.support.figures import put
from tests.support.lending import dues, event, every_day, make_facility, put_bank_rates, reverse

# One life a product. The rules' own property tests run many more, without the database.
SEED = 2
FIRST, LAST = date(2024, 1, 15), date(2024, 7, 10)
INCOME = ("interest-income", "fee-income", "penalty-income")
COMMON = {
    "interest": {"series": "euribor-1m", "margin_percent": "2", "period_months": 1},
    "maturity_on": "2024-06-15",
    "last_granting_on": "2024-05-31",
    "administration_fee": "50",
    "reservation_fee_percent": "0.7",
    "default_interest_daily_percent": "0.05",
}
REVOLVING = {
    "additional_interest_percent": "3",
    "limit_schedule": [{"on": "2024-04-20", "amount": "8000"}],
}
REPAYMENTS = [{"on": "2024-04-10", "amount": "5000"}, {"on": "2024-06-15", "amount": "7000"}]
PRODUCTS = {
    "annuity": ("business-credit", {"method": "annuity", "prepayment_fee_percent": "1"}),
    "linear": ("business-credit", {"method": "linear", "months_between_payments": 2}),
    "flexible": (
        "business-credit",
        {"method": "flexible", "first_payment_on": None, "repayments": REPAYMENTS},
    ),
    "limit": ("credit-limit", REVOLVING),
    "overdraft": ("overdraft", REVOLVING | {"overdraft_period_days": 45}),
}


def candidate(rng, product, on):
    def money(most):
        return str(Decimal(rng.randint(100, most * 100)).scaleb(-2))

    guarantee = {"reference": "G", "ends_on": min(on + timedelta(40), LAST), "fee_percent": "2"}
    margin = COMMON["interest"] | {"margin_percent": "3"}
    choices = [
        *[event("payment", on, money(2500)) for _ in range(3)],
        event("charge", on, money(90), kind=rng.choice(["penalty", "costs"])),
        event("waiver", on, money(5), kind="interest"),
        event("amendment", on, fee="20", interest=margin),
    ]
    if product == "overdraft":
        choices += [event("account_movement", on, sign + money(5000)) for sign in "---++"]
    else:
        choices += [
            *[event("drawdown", on, money(5000), arrears_allowed=True) for _ in range(3)],
            event("guarantee", on, money(3000), currency="USD", arrears_allowed=True, **guarantee),
            event("claim", on, money(500), reference="G"),
            event("cover_deposit", on, money(300), reference="G"),
        ]
    early = {"notice_waived": True, "arrears_allowed": True}
    if product == "credit-limit":
        choices.append(event("repayment", on, money(4000)))
    kind = "prepayment" if product == "business-credit" else "refusal"
    return rng.choice([*choices, event(kind, on, money(1500), **early)])


class Life:
    """Events that the rules allow, one a day at most, and twin facilities to give them to."""

    def __init__(self, officer, name):
        self.officer, self.rng = officer, random.Random(f"{name}{SEED}")
        self.product, self.terms = PRODUCTS[name]
        self.events, terms = [], self.facility().terms
        market = market_for(
            officer.organisation_id, terms, [event("payment", FIRST, "1", currency="USD")]
        )
        for on in sorted(self.rng.sample(list(days_through(FIRST, LAST)), 22)):
            with suppress(EventForbidden):
                longer = [*self.events, candidate(self.rng, self.product, on)]
                replay(terms, longer, market, until=on)
                self.events = longer
        assert len(self.events) > 8

    def facility(self):
        return make_facility(self.officer, self.product, **COMMON | self.terms)

    def book(self, facility, events):
        keyed = {f"{facility.pk}:{one.on}:{one.type}": one for one in events}
        booked = services.book_events(
            facility=facility, events=keyed, by=self.officer, origin=Origin.STATEMENT
        )
        return [entry for entry, _ in booked.values()]

    def at_once(self):
        self.book(facility := self.facility(), self.events)
        return books(facility)


def books(facility):
    """Dues, each account's change on each day, and the position, at the last day's close."""
    close_facilities(ids=[facility.pk], on=LAST)
    facility.refresh_from_db()
    assert list(ledger_faults(Facility.objects.filter(pk=facility.pk))) == []
    accounts = defaultdict(Decimal)
    for entry in facility.journal.all():
        accounts[entry.on, entry.debit] += entry.amount
        accounts[entry.on, entry.credit] -= entry.amount
    position = facility.outstanding, facility.unused, facility.unpaid, facility.status
    return dues(facility), {key: amount for key, amount in accounts.items() if amount}, position


@pytest.fixture(params=PRODUCTS)
def life(request, officer):
    days = every_day("2024-01-02", "2024-07-31", None)
    put("euribor-1m", {day: Decimal(day.toordinal() % 50 - 5) / 10 for day in days})
    dollars = {day: Decimal(90 + day.month * 3) / 100 for day in days_through(FIRST, LAST)}
    put_bank_rates(officer, "USD", dollars)
    return Life(officer, request.param)


def test_closing_day_by_day_equals_one_replay_and_corrects_nothing(life):
    facility = life.facility()
    for on in days_through(FIRST, LAST):
        if today := [one for one in life.events if one.on == on]:
            life.book(facility, today)
        close_facilities(ids=[facility.pk], on=on)
        if today:
            facility.refresh_from_db()
            assert min(facility.outstanding, facility.unused, facility.unpaid) >= 0
            if today[0].type == "drawdown":
                assert facility.outstanding + facility.reserved <= facility.limit
    assert books(facility) == life.at_once()
    assert not facility.dues.filter(is_correction=True, on__gt=FIRST).exists()


def test_the_order_of_entry_and_a_reversed_event_leave_no_trace(life):
    facility, waiting = life.facility(), []
    close_facilities(ids=[facility.pk], on=LAST)
    (mistake,) = life.book(facility, [event("charge", "2024-02-03", "777", kind="service_fee")])
    for one in life.rng.sample(life.events, len(life.events)):
        try:
            life.book(facility, [one])
        except REFUSALS:
            waiting.append(one)
    life.book(facility, waiting)
    reverse(mistake)
    assert books(facility) == life.at_once()


def test_once_all_is_paid_the_journal_holds_only_income_against_money_received(life):
    facility = life.facility()
    life.book(facility, life.events)
    close_facilities(ids=[facility.pk], on=date(2024, 7, 30))
    quote = payoff_quote(facility, on=date(2024, 7, 30), today=date(2024, 7, 30))
    life.book(facility, payoff_events(facility, quote, notified_on=None, notice_waived=True))
    close_facilities(ids=[facility.pk], on=date(2024, 8, 31))
    totals = defaultdict(Decimal)
    for row in list(journal_rows(facility.organisation_id))[1:]:
        line = dict(zip(COLUMNS, row, strict=True))
        if line["facility"] == facility.number:
            totals[line["account"]] += (line["debit"] or 0) - (line["credit"] or 0)
    left = {account for account, total in totals.items() if total}
    assert sum(totals.values()) == 0
    assert "settlement" in left
    assert left <= {"settlement", "advances", "waived", "costs-recovered", *INCOME}
