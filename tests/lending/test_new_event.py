"""An event is one class: a made-up one reaches the admin, the API, `calculate` and the journal."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated
from unittest.mock import patch

import pytest
from django.core.management import CommandError

from core.sentences import SENTENCES
from core.terms import Term, Unit
from lending.ledger.check import ledger_faults
from lending.rules.base_event import AMOUNT, EVENT_TYPES, Event, EventForbidden
from lending.rules.results import Kind
from lending.rules.terms import Product
from tests.lending.admin.pages import visit
from tests.support.lending import TERMS, make_facility, record
from tests.support.lending_api import Api
from tests.support.shared import calculate

VALUATION = {"type": "valuation", "on": "2024-02-01", "amount": "200", "markup_percent": "5"}


@pytest.fixture(autouse=True)
def _with_valuations(time_machine, monkeypatch):
    time_machine.move_to("2024-02-01 10:00Z")
    # The log takes the events' labels at start-up, which is before this one exists.
    monkeypatch.setitem(SENTENCES._items, "lending.event.valuation", "Valuation")
    with patch.dict(EVENT_TYPES):

        @dataclass(frozen=True, kw_only=True)
        class Valuation(Event):
            type = "valuation"
            label = "Valuation"
            summary = "The valuer's bill is passed on with a mark-up."
            place_in_day = 35
            products = (Product.BUSINESS_CREDIT,)

            amount: Annotated[Decimal, AMOUNT]
            markup_percent: Annotated[Decimal, Term("Mark-up, %", Unit.PERCENT, most=20)]

            def apply(self, run):
                if not run.state.principal:
                    raise EventForbidden(self, "on", "does_not_apply")
                total = self.amount * (1 + self.markup_percent / 100)
                run.fall_due(Kind.COSTS, total, (), source=self.id)

        yield


@pytest.fixture
def loan(db, officer):
    facility = make_facility(officer)
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


def test_it_goes_from_its_form_to_the_journal(loan, officer, approver):
    assert "Valuation" in visit(officer, loan).text()
    form = visit(officer, "facility_action", loan.pk, "valuation")
    assert "The valuer's bill is passed on" in form.text()
    assert "20" in form.press("Preview", amount="200", markup_percent="21").error("markup_percent")

    preview = form.press("Preview", amount="200", markup_percent="5")
    assert "Mark-up, % 5.00" in preview.text("//*[@id='preview']")
    assert "Due and unpaid 0.00 EUR 210.00 EUR" in preview.text()
    booked = visit(approver, preview.press("Send for approval").path).press("Approve")
    assert "Valuation" in booked.text()
    entries = loan.journal.filter(on="2024-02-01").values_list("debit", "credit", "amount")
    assert list(entries) == [("fees-due", "costs-recovered", 210)]
    assert list(ledger_faults(type(loan).objects.all())) == []


def test_the_api_enters_and_lists_it(loan, officer):
    api = Api(officer)
    assert api.call("post", "events/", 201, facility=loan.pk, event=VALUATION)["event"] == VALUATION
    listed = api.call("get", "events/?type=valuation", 200)["results"]
    assert [row["type"] for row in listed] == ["valuation"]


@pytest.mark.django_db
def test_calculate_takes_it_for_its_own_products_and_by_its_own_rule():
    def dues(product, *events):
        request = TERMS[product] | {"product": product, "events": events, "until": "2024-02-01"}
        return calculate("loan", request)["dues"]

    drawn = {"type": "drawdown", "on": "2024-01-15", "amount": "12000"}
    assert dues("business-credit", drawn, VALUATION) == [{"on": "2024-02-01", "costs": "210.00"}]
    with pytest.raises(CommandError, match=r"events\[0\]\.on"):
        dues("business-credit", VALUATION)
    with pytest.raises(CommandError, match=r"events\[1\]\.type"):
        dues("credit-limit", drawn, VALUATION)


WHOLE = {"type": "other", "label": "", "summary": "", "place_in_day": 1, "apply": lambda *_: None}


def without(name):
    return {key: value for key, value in WHOLE.items() if key != name}


@pytest.mark.parametrize(
    ("own", "said"),
    [
        *((without(name), f"lacks {name}") for name in WHOLE),
        (WHOLE | {"product": ()}, "sets product, which is no trait"),
        (WHOLE | {"type": "payment"}, "and Payment have the same type"),
        (WHOLE | {"place_in_day": 35}, "and Valuation have the same place_in_day, 35"),
    ],
)
def test_an_event_that_is_incomplete_or_takes_anothers_place_is_not_defined(own, said):
    with pytest.raises(TypeError, match=said):
        type("Other", (Event,), own)


def test_an_event_that_is_no_dataclass_says_so():
    class Bare(Event):
        pass

    with pytest.raises(TypeError, match="lacks @dataclass"):
        Bare.own_fields()
