"""Seeded facilities of every product, each with a history that the rules allow."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from random import Random

from core.calendars import TARGET
from core.dates import add_months
from lending.rules import events
from lending.rules.market import Market
from lending.rules.replay import replay
from lending.rules.results import FeeTiming, Instrument, Kind
from lending.rules.terms import (
    DatedAmount,
    FixingLag,
    Group,
    Interest,
    Method,
    Product,
    RateChange,
    Terms,
)


@dataclass(frozen=True)
class Loan:
    terms: Terms
    events: list
    until: date
    assume_paid_from: date | None

    def replay(self, **changes):
        options = {"until": self.until, "assume_paid_from": self.assume_paid_from} | changes
        return replay(self.terms, options.pop("events", self.events), made_up_market(), **options)


@cache
def made_up_market():
    """Benchmarks that cross zero, and a dollar that swings by more than a tenth."""
    days = TARGET.working_days(date(2022, 12, 1), date(2028, 1, 1))
    every_day = [days[0] + timedelta(offset) for offset in range(1850)]
    rates = {on: Decimal(abs(index % 300 - 150) * 23 - 600) / 1000 for index, on in enumerate(days)}
    dollar = {
        on: Decimal(800 + abs(index % 200 - 100) * 3) / 1000 for index, on in enumerate(every_day)
    }
    return Market({"euribor-3m": rates, "estr": rates}, {"USD": dollar})


def _money(random, most):
    return Decimal(random.randint(1, max(1, int(most * 100)))).scaleb(-2)


def _percent(random, most):
    return Decimal(random.choice([0, 1, 1]) * random.randint(1, int(most * 1000))).scaleb(-3)


def _between(random, first, last):
    """Month ends and firsts come up often, since most can go wrong there."""
    on = first + timedelta(random.randint(0, max((last - first).days, 0)))
    edge = on.replace(day=1) - timedelta(random.randint(0, 1))
    return edge if edge >= first and random.random() < 0.25 else on


def _interest(random, first, last):
    if random.random() < 0.5:
        days = sorted({_between(random, first, last) for _ in range(random.randint(0, 3))})
        changes = tuple(RateChange(on, _percent(random, 40)) for on in days)
        return Interest(fixed_percent=_percent(random, 20), changes=changes)
    months = random.choice([0, 1, 3, 3, 6, None])
    return Interest(
        series="estr" if months == 0 else "euribor-3m",
        margin_percent=_percent(random, 5),
        period_months=months,
        period_days=45 if months is None else None,
        fixing_lag=random.choice(list(FixingLag)),
    )


def _business_credit(random, amount, first, last):
    terms = {"method": random.choice(list(Method)), "prepayment_fee_percent": _percent(random, 2)}
    tomorrow = first + timedelta(1)
    if terms["method"] is not Method.FLEXIBLE:
        return terms | {
            "first_payment_on": _between(random, tomorrow, first + (last - first) / 2),
            "payment_day": random.choice([None, None, 1, 15, 30, 31]),
            "months_between_payments": random.choice([1, 1, 1, 3]),
        }
    days = sorted({last, *(_between(random, tomorrow, last) for _ in range(3))})
    parts = [_money(random, amount / 4) for _ in days[1:]]
    return terms | {
        "repayments": tuple(map(DatedAmount, days, [*parts, amount - sum(parts)])),
        "last_interest_on": random.choice([None, last + timedelta(9)]),
    }


def _revolving(random, product, amount, first, last):
    days = sorted({_between(random, first, last) for _ in range(random.randint(0, 2))})
    is_overdraft = product is Product.OVERDRAFT
    return {
        "limit_schedule": tuple(DatedAmount(on, _money(random, amount)) for on in days),
        "additional_interest_percent": _percent(random, 5),
        "overdraft_period_days": random.choice([None, 30, 60]) if is_overdraft else None,
    }


def _terms(random, product):
    first = _between(random, date(2023, 1, 1), date(2024, 12, 31))
    last = add_months(first, random.randint(2, 14)) + timedelta(random.choice([0, 0, 11]))
    amount = _money(random, 500_000) + 1000
    if product is Product.BUSINESS_CREDIT:
        own = _business_credit(random, amount, first, last)
    else:
        own = _revolving(random, product, amount, first, last)
    return Terms(
        product=product,
        amount=amount,
        in_force_on=first,
        last_granting_on=random.choice([last, _between(random, first, last)]),
        maturity_on=last,
        interest=_interest(random, first, last),
        administration_fee=_percent(random, 1) * 100,
        reservation_fee_percent=_percent(random, 2),
        default_interest_daily_percent=_percent(random, 0.1),
        allocation=tuple(random.sample(list(Group), 4)),
        **own,
    )


def _candidate(random, terms, on, name):
    """Any event at all. The rules refuse many of them."""
    small, large = _money(random, terms.amount / 20), _money(random, terms.amount / 2)
    later = on + timedelta(random.randint(0, 150))
    reference = random.choice("AAB")
    currency = random.choice([None, "USD"])
    changes = random.choice(
        [
            {"interest": _interest(random, on, later)},
            {"maturity_on": terms.maturity_on + timedelta(random.randint(-20, 70))},
            {"amount": terms.amount + random.choice([small, -small])},
            {"method": random.choice([Method.ANNUITY, Method.LINEAR]), "first_payment_on": later},
            {"payment_day": random.randint(1, 31)},
            {"reservation_fee_percent": _percent(random, 2)},
        ]
    )
    granted = {"arrears_allowed": True, "currency": currency}
    guarantee = {"ends_on": later, "reference": reference, "fee_percent": _percent(random, 3)}
    choices = [
        (8, events.Drawdown, {"amount": large, **granted}),
        (6, events.Payment, {"amount": large, "channel": random.choice(list(events.Channel)[:2])}),
        (2, events.Payment, {"amount": _money(random, 5), "channel": events.Channel.OVERDRAFT}),
        (4, events.Repayment, {"amount": large}),
        (8, events.AccountMovement, {"amount": random.choice([large, -large])}),
        (3, events.Prepayment, {"amount": random.choice([small, large]), "notice_waived": True}),
        (1, events.LimitRefusal, {"amount": large, "notice_waived": True}),
        (
            4,
            events.Guarantee,
            {
                "amount": small * 5,
                "instrument": random.choice(list(Instrument)),
                "fee_timing": random.choice([None, *FeeTiming]),
                **guarantee,
                **granted,
            },
        ),
        (3, events.GuaranteeAmendment, {"amount": small * 5, **guarantee}),
        (3, events.Claim, {"amount": small, "reference": reference}),
        (3, events.ExtraReserve, {"reference": reference, "exchange_rate": Decimal(3)}),
        (3, events.CoverDeposit, {"amount": small, "reference": reference}),
        (1, events.Charge, {"amount": small, "kind": Kind.SERVICE_FEE, "due_on": later}),
        (1, events.Waiver, {"amount": _money(random, 1), "kind": random.choice(list(Kind)[:3])}),
        (3, events.Amendment, {"fee": Decimal(30), **changes}),
        (0.5, events.Termination, {}),
        (2, events.Closure, {"notice_waived": True}),
        (2, events.Refund, {"amount": small}),
        (2, events.Transfer, {"amount": small, "to_facility": "K-2"}),
    ]
    ((_, kind, fields),) = random.choices(choices, [weight for weight, *_ in choices])
    return kind(on=on, id=name, **fields)


@cache
def random_loan(seed):
    random = Random(seed)
    terms = _terms(random, random.choice([Product.BUSINESS_CREDIT, *Product]))
    first, last = terms.in_force_on, terms.maturity_on
    assumed = random.choice([None, date.min, _between(random, first, last)])
    loan = Loan(terms, [], last + timedelta(240), assumed)
    days = [_between(random, first, last + timedelta(20)) for _ in range(14)]
    opening = events.Drawdown(on=first, id="0", amount=_money(random, terms.amount))
    candidates = [
        _candidate(random, terms, on, str(number))
        for number, on in enumerate(sorted(days + random.sample(days, 6)), 1)
    ]
    for candidate in [opening] * (random.random() < 0.7) + candidates:
        try:
            loan.replay(events=[*loan.events, candidate], until=candidate.on)
        except events.EventForbidden:
            continue
        loan.events.append(candidate)
    return loan
