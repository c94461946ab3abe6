"""Made-up facilities of every product, each with something to look at."""

from collections.abc import Callable
from decimal import Decimal

from core.calendars import LITHUANIA
from core.dates import DAY
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from lending import services
from lending.demo import figures
from lending.demo.story import Story, book, event, pay_on_time
from lending.models import Facility
from lending.rules.events import Prepayment
from lending.selectors import payoff_quote
from lending.selectors.settling import payoff_events, settling_payments
from lending.services.closing import close_facilities

_VARIABLE = {"series": figures.BENCHMARK, "margin_percent": "2.1", "period_months": 6}
_IN_ARREARS = "DEMO-K-2/1"


def _annuity(demo: Demo) -> None:
    story = Story(demo, 1, "UAB Bakery", months_ago=14)
    loan = story.open(
        "business-credit",
        "A new baking line",
        amount="250000",
        last_granting_on=story.day(3),
        maturity_on=story.day(60, 5),
        interest=_VARIABLE,
        method="annuity",
        first_payment_on=story.day(1, 5),
        administration_fee="750",
        reservation_fee_percent="0.5",
        prepayment_fee_percent="1",
        default_interest_daily_percent="0.05",
    )
    story.record(loan, event("drawdown", story.day(0, 2), "150000"), note="To the seller")
    story.record(loan, event("drawdown", story.day(2, 10), "100000"), note="On delivery")
    early = Prepayment(on=story.day(9, 12), amount=Decimal(30000), notified_on=story.day(9))
    pay_on_time(demo, loan, early.on - DAY)
    story.record(loan, early, *settling_payments(loan, early))


def _in_arrears(demo: Demo) -> None:
    story = Story(demo, 2, "UAB Haulage", months_ago=9)
    loan = story.open(
        "business-credit",
        "Two lorries",
        amount="90000",
        last_granting_on=story.day(1),
        maturity_on=story.day(36),
        interest={"fixed_percent": "6.4"},
        method="linear",
        first_payment_on=story.day(1),
        administration_fee="300",
        default_interest_daily_percent="0.05",
    )
    story.record(loan, event("drawdown", story.start_on, "90000"))
    pay_on_time(demo, loan, story.day(6))
    close_facilities(ids=[loan.pk], on=story.day(7))
    bounced = story.enter(loan, event("payment", story.day(7), "3000"))
    services.approve_event(entry=bounced, by=demo.approver)
    close_facilities(ids=[loan.pk], on=story.day(8))
    reason = "The payer's bank recalled the transfer"
    reversal = services.enter_reversal(entry=bounced, reason=reason, by=demo.officer)
    services.approve_event(entry=reversal, by=demo.approver)


def _flexible(demo: Demo) -> None:
    story = Story(demo, 3, "Grain farm", months_ago=4)
    parts = [(12, "30000"), (24, "40000"), (36, "50000")]
    loan = story.open(
        "business-credit",
        "A grain dryer",
        amount="120000",
        last_granting_on=story.day(11),
        maturity_on=story.day(36),
        interest={"fixed_percent": "5.5"},
        method="flexible",
        repayments=[{"on": story.day(months), "amount": amount} for months, amount in parts],
        reservation_fee_percent="0.4",
        default_interest_daily_percent="0.04",
    )
    story.record(loan, event("drawdown", story.day(0, 5), "70000"))
    pay_on_time(demo, loan, demo.today - DAY)
    story.enter(loan, event("drawdown", demo.today, "35000"), note="Second invoice of the builder")


def _limit_and_overdraft(demo: Demo) -> None:
    story = Story(demo, 4, "UAB Timber export", months_ago=6)
    year = {"last_granting_on": story.day(24), "maturity_on": story.day(24)}
    limit = story.open(
        "credit-limit",
        "Working capital and guarantees",
        amount="200000",
        interest=_VARIABLE,
        limit_schedule=[{"on": story.day(18), "amount": "150000"}],
        administration_fee="500",
        reservation_fee_percent="0.6",
        additional_interest_percent="4",
        **year,
    )
    story.record(limit, event("drawdown", story.day(0, 4), "80000"))
    issued_on = LITHUANIA.on_or_after(story.day(2, 3))
    in_dollars = {"currency": "USD", "fee_percent": "1.5", "ends_on": story.day(14)}
    story.record(limit, event("guarantee", issued_on, "50000", reference="G-101", **in_dollars))
    story.record(limit, event("repayment", story.day(3, 8), "25000"))
    letter = {"instrument": "letter-of-credit", "fee_percent": "1.2", "ends_on": story.day(9)}
    story.record(limit, event("guarantee", story.day(5), "20000", reference="LC-7", **letter))

    overdraft = story.open(
        "overdraft",
        "Day-to-day payments",
        amount="30000",
        interest={"fixed_percent": "9"},
        overdraft_period_days=180,
        reservation_fee_percent="0.8",
        default_interest_daily_percent="0.05",
        **year,
    )
    moves = [(1, 2, "-12000"), (1, 12, "-6500"), (2, 6, "18500"), (4, 3, "-9000"), (5, 1, "2500")]
    days = [event("account_movement", story.day(*when), amount) for *when, amount in moves]
    book(demo, overdraft, days)


def _repaid(demo: Demo) -> None:
    story = Story(demo, 5, "MB Print shop", months_ago=7)
    loan = story.open(
        "business-credit",
        "A printing press",
        amount="24000",
        last_granting_on=story.day(1),
        maturity_on=story.day(24),
        interest={"fixed_percent": "7"},
        method="annuity",
        first_payment_on=story.day(1),
        prepayment_fee_percent="1",
    )
    story.record(loan, event("drawdown", story.start_on, "24000"))
    on = story.day(4, 10)
    pay_on_time(demo, loan, on - DAY)
    quote = payoff_quote(loan, on=on, today=demo.today)
    story.record(loan, *payoff_events(loan, quote, notified_on=story.day(4), notice_waived=False))


_STORIES: list[Callable[[Demo], None]] = [
    _annuity,
    _in_arrears,
    _flexible,
    _limit_and_overdraft,
    _repaid,
]


def build(demo: Demo) -> None:
    figures.keep_up(demo)
    told = Facility.objects.filter(organisation=demo.organisation, number__startswith="DEMO-K-")
    if not told.exists():
        for tell in _STORIES:
            tell(demo)
    yesterday = demo.today - DAY
    for facility in told.exclude(number=_IN_ARREARS).exclude(next_close_on=None):
        pay_on_time(demo, facility, yesterday)
    close_facilities(ids=list(told.values_list("pk", flat=True)), on=yesterday)


DEMO_PARTS.add("lending", DemoPart(build, order=60))
