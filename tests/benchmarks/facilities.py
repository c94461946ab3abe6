"""A made-up loan book, written in bulk. The same size and day give the same rows.

A hundred facilities are opened, paid and closed through the real services. Their rows, whole
history included, are then copied until the book has its size, so `check_ledger` passes on it.

Of the hundred, 60 are annuities, 25 linear credits and 15 credit limits. Half follow a benchmark.
Their payment days are spread over the month. Most are in their first half year, one is in its tenth
year, and four have stopped paying.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from django.core.management.color import no_style
from django.db import connection, transaction

from contracts.models import Party
from core.calendars import TARGET
from core.dates import DAY, Month, add_months
from core.jobs.models import Run
from core.models import Organisation, Role, User
from lending import services
from lending.ledger.market import market_for
from lending.models import (
    Agreement,
    Facility,
    FacilityEvent,
    JournalEntry,
    Origin,
    PostedDue,
    PostedFixing,
)
from lending.rules.events import Drawdown, Payment
from lending.rules.schedule import schedule
from lending.rules.terms import Interest, Method, Product, Terms
from lending.services.closing import close_facilities
from series.models import Frequency, Kind, Series
from tests.benchmarks.measuring import analyse
from tests.support.figures import put
from tests.support.people import make_user

ORIGINALS = 100
TENTH_YEAR = 110
BENCHMARK = "bulk-benchmark"

_MODELS = (Party, Agreement, Facility, FacilityEvent, PostedDue, JournalEntry, PostedFixing)
_UNIQUE = {"name", "number", "payment_reference", "external_key"}
_NAMING_EVENTS = {"key", "snapshot"}
_EVENT_ID = re.compile(r"#(\d{12})")


@dataclass(frozen=True)
class Book:
    organisation: Organisation
    officer: User
    benchmark: Series

    def publish_rates(self, first, last):
        values = {
            day: Decimal(200 + day.toordinal() // 30 % 40) / 100
            for day in TARGET.working_days(first, last)
        }
        put(self.benchmark, values)
        # Storing figures queued the checks; the caller decides what runs.
        Run.objects.filter(started_at=None).delete()


def _terms(number, start_on):
    variable = Interest(series=BENCHMARK, margin_percent=Decimal("2.1"), period_months=3)
    common = {
        "amount": Decimal(20_000 + 7_000 * (number * 37 % 100)),
        "in_force_on": start_on,
        "maturity_on": add_months(start_on, 180 if number % 4 == 0 else 132),
        "interest": variable if number % 2 else Interest(fixed_percent=Decimal("5.4")),
        "default_interest_daily_percent": Decimal("0.05"),
    }
    if number % 20 >= 17:
        return Terms(product=Product.CREDIT_LIMIT, last_granting_on=common["maturity_on"], **common)
    return Terms(
        product=Product.BUSINESS_CREDIT,
        method=Method.ANNUITY if number % 20 < 12 else Method.LINEAR,
        last_granting_on=start_on,
        first_payment_on=add_months(start_on, 1),
        **common,
    )


def _open(book, number, start_on, today):
    by, terms = book.officer, _terms(number, start_on)
    customer = Party.objects.create(organisation=by.organisation, name=f"Made-up firm {number}")
    agreement = services.create_agreement(
        customer=customer, number=f"K-{number:03}", signed_on=start_on, by=by
    )
    facility = services.open_facility(agreement=agreement, terms=terms, by=by)
    events = [Drawdown(on=start_on, amount=terms.amount)]
    rows = schedule(terms, events, market_for(by.organisation_id, terms), until=today - DAY)
    for row in rows[:-2] if number % 25 == 3 else rows:
        events.append(Payment(on=row.on, amount=row.principal + row.interest + row.fees))
    keyed = {f"bulk:{number}:{index}": event for index, event in enumerate(events)}
    services.book_events(facility=facility, events=keyed, by=by, origin=Origin.STATEMENT)
    return facility.pk


def _start_on(number, today, months):
    if months is not None:
        return add_months(today, -months)
    age = TENTH_YEAR if number == 50 else 1 + number % 5
    return (Month.of(today) - age).day(1 + number * 3 % 28)


def build_facilities(size, today, *, months=None, originals=ORIGINALS, organisation=None):
    """Closed through the day before `today`. `size` is rounded up to a multiple of `originals`.

    With `months`, every facility is exactly that old, so each credit has a payment today.
    """
    organisation = organisation or Organisation.objects.create(name=f"Made-up bank of {size}")
    benchmark = Series.objects.create(
        organisation=organisation,
        code=BENCHMARK,
        name="Made-up benchmark",
        kind=Kind.INTEREST_RATE,
        frequency=Frequency.DAILY,
    )
    book = Book(organisation, make_user(Role.OFFICER, organisation), benchmark)
    starts = [_start_on(number, today, months) for number in range(min(size, originals))]
    book.publish_rates(min(starts) - 10 * DAY, today)
    before = {model: _last_id(model) for model in _MODELS}
    ids = [_open(book, number, start_on, today) for number, start_on in enumerate(starts)]
    close_facilities(ids=ids, on=today - DAY)
    _multiply(before, -(-size // len(starts)))
    return book


def _last_id(model):
    return model._base_manager.order_by("-pk").values_list("pk", flat=True).first() or 0


def _multiply(before, times):
    """Each copy's ids lie a fixed distance above the originals', also where a text names one."""
    originals = {model: _stored(model, before[model]) for model in _MODELS}
    spans = {model: rows[-1][0] - rows[0][0] + 1 for model, rows in originals.items() if rows}
    for first in range(1, times, 20):
        with transaction.atomic():
            for model in spans:
                copies = range(first, min(first + 20, times))
                _insert(model, _copied(model, originals[model], copies, spans))
            if first == 1:
                analyse()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), _MODELS):
            cursor.execute(statement)
    analyse()


def _columns(model):
    return ", ".join(connection.ops.quote_name(field.column) for field in model._meta.fields)


def _stored(model, after):
    with connection.cursor() as cursor:
        table = model._meta.db_table
        cursor.execute(f"SELECT {_columns(model)} FROM {table} WHERE id > %s ORDER BY id", [after])
        return cursor.fetchall()


def _copied(model, rows, copies, spans):
    fields = list(enumerate(model._meta.fields))
    targets = [(at, model if field.primary_key else field.related_model) for at, field in fields]
    ids = [(at, spans[target]) for at, target in targets if target in spans]
    unique = [at for at, field in fields if field.name in _UNIQUE]
    naming = [at for at, field in fields if field.name in _NAMING_EVENTS]
    for copy in copies:

        def moved(match, distance=copy * spans[FacilityEvent]):
            return f"#{int(match[1]) + distance:012}"

        for row in map(list, rows):
            for at, span in ids:
                row[at] = row[at] and row[at] + copy * span
            for at in unique:
                row[at] = f"{row[at]}-{copy}"
            for at in naming:
                row[at] = row[at] and _EVENT_ID.sub(moved, row[at])
            yield row


def _insert(model, rows):
    into = f"{model._meta.db_table} ({_columns(model)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            places = ", ".join(["%s"] * len(model._meta.fields))
            cursor.executemany(f"INSERT INTO {into} VALUES ({places})", list(rows))
