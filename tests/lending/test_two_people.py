"""Under `requires_two_people`, nothing below happens until a second person approves."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from contracts.models import Party
from core.approvals.guard import NeedsApproval
from core.approvals.models import Proposal
from core.approvals.services import approve
from core.errors import REFUSALS
from core.imports.running import run_import
from core.tables import TableError
from lending import services
from lending.importers.camt import read_camt
from lending.models import Agreement, Facility, Origin, StatementLine
from lending.rules.codec import as_request
from lending.selectors.prices import listed_amendment_fee
from lending.services.statements import import_statements
from series.selectors import daily_values, find_series
from tests.lending.admin.pages import visit
from tests.support.api import api_client
from tests.support.lending import day, event, make_facility, record, terms
from tests.support.lending_api import Api
from tests.support.statements import ANOTHERS, camt, last_line, line, received, take_in

RF = "RF18539007547034"


@pytest.fixture
def loan(officer):
    facility = make_facility(officer, payment_reference=RF)
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


@pytest.fixture
def strict(organisation):
    def switch_on():
        organisation.requires_two_people = True
        organisation.save()

    return switch_on


@pytest.fixture
def second(officer, approver):
    """Approves the one waiting proposal, and gives what its page said."""

    def approved():
        proposal = Proposal.objects.get(decided_by=None)
        said = visit(approver, proposal).text()
        approve(proposal=proposal, by=approver)
        return said

    return approved


def test_an_agreement_its_customer_and_its_facility_wait_together(officer, strict, second):
    strict()
    typed = {"customer": "UAB New", "number": "K-9", "product": "credit-limit", "amount": "5000"}
    typed |= {"maturity_on": "2099-01-15", "in_force_on": "2098-01-15", "fixed_percent": "6.5"}
    page = visit(officer, "agreement_add").press("Preview", **typed, last_granting_on="2099-01-15")
    assert not Proposal.objects.exists()
    page.press("Save")
    assert not any(model.objects.exists() for model in (Party, Agreement, Facility))
    said = second()
    assert all(part in said for part in ("UAB New", "5,000.00 EUR", "Rate, % a year", "6.5"))
    assert Facility.objects.get().customer.name == "UAB New"


def test_a_facility_and_its_terms_through_the_api(officer, loan, strict, second):
    strict()
    api = Api(officer)
    api.call("post", "facilities/", 202, agreement=loan.agreement_id, terms=as_request(terms()))
    assert Facility.objects.count() == 1
    second()
    new = Facility.objects.exclude(pk=loan.pk).get()
    rising = {"fixed_percent": "6", "changes": [{"on": "2024-06-01", "fixed_percent": "7"}]}
    api.call(
        "post",
        f"facilities/{new.pk}/terms/",
        202,
        **as_request(terms(amount="9000", interest=rising)),
    )
    said = second()
    assert "12,000.00 EUR 9,000.00 EUR" in said
    assert "Agreed changes of the rate, 1 Jun 2024 – 7" in said
    assert Facility.objects.get(pk=new.pk).limit == 9000


def test_the_account_waits_but_the_purpose_does_not(officer, loan, strict, second):
    strict()
    Api(officer).call("patch", f"facilities/{loan.pk}/", 200, purpose="Lorries")
    Api(officer).call("patch", f"facilities/{loan.pk}/", 202, account=ANOTHERS)
    assert Facility.objects.get().account == ""
    assert ANOTHERS in second()
    assert Facility.objects.get().account == ANOTHERS


def test_the_price_list_and_exchange_rates(officer, strict, second):
    strict()
    owner, on = officer.organisation_id, day("2024-01-02")
    Api(officer).call("post", "prices/amendment-fee/", 202, on=str(on), fee="50")
    assert listed_amendment_fee(owner, on) is None
    second()
    assert listed_amendment_fee(owner, on) == 50
    Api(officer).call("post", "prices/exchange-rate/", 202, on=str(on), currency="USD", rate="0.92")
    assert find_series("bank-usd", owner) is None
    second()
    assert daily_values(find_series("bank-usd", owner)) == {on: Decimal("0.92")}


def test_no_file_and_no_program_books_alone(officer, loan, strict):
    strict()
    paid = camt(line("2024-02-15", "1062", reference=RF))
    book = (
        b"Facility number,Customer,Product,Credit,In force from,Maturity,Interest rate,Balance on,"
        b"Balance\nK-1,A customer,Credit limit,100,2024-01-15,2025-01-15,5,2024-06-30,100"
    )
    for kind, content in (("statement", paid), ("loan-book", book)):
        with pytest.raises((*REFUSALS, TableError, NeedsApproval), match="second person"):
            run_import(kind, content, by=officer)
    with pytest.raises(NeedsApproval):
        import_statements(statements=read_camt([paid]), by=officer)
    payment = event("payment", "2024-02-15", "1062")
    with pytest.raises(NeedsApproval):
        services.book_event(facility=loan, event=payment, key="k", by=officer, origin=Origin.IMPORT)
    assert (received(loan), Facility.objects.count(), StatementLine.objects.count()) == (0, 1, 0)


def test_an_uploaded_statement_is_booked_on_approval(officer, loan, strict, second):
    strict()
    client = api_client(officer)
    file = SimpleUploadedFile("s.xml", camt(line("2024-02-15", "1062", reference=RF)))
    upload = client.post(
        "/api/v1/imports/upload/", {"kind": "statement", "file": file}, format="multipart"
    )
    address = f"/api/v1/imports/{upload.json()['id']}/confirm/"
    assert client.post(address, headers={"Idempotency-Key": "1"}).status_code == 202
    assert received(loan) == 0
    assert "1,062.00" in second()
    assert received(loan) == 1062


def test_every_decision_on_a_line(officer, loan, strict, second):
    entry = record(loan, "payment", "2024-02-15", "500")
    take_in(officer, line("2024-02-15", "500", reference=RF))
    strict()
    steps = [
        ("set-aside", {"reason": "A deposit"}, "dismissed"),
        ("reopen", {}, "reopened"),
        ("link", {"entries": [entry.pk]}, "linked"),
        ("reopen", {}, "reopened"),
        ("match", {}, "entered"),
        ("book", {"shares": [{"facility": loan.pk, "amount": "500"}]}, "by_hand"),
    ]
    for action, body, why in steps:
        before = last_line().why
        Api(officer).call("post", f"statement-lines/{last_line().pk}/{action}/", 202, **body)
        assert (last_line().why, received(loan)) == (before, 500)
        assert "500.00 EUR" in second()
        assert last_line().why == why
    assert received(loan) == 1000


def test_matching_is_approved_only_for_the_outcome_that_was_shown(
    officer, approver, loan, strict, second
):
    take_in(officer, line("2024-02-15", "500", reference="RF-UNKNOWN"))
    strict()
    assert "No facility has" in visit(officer, last_line()).press("Match again").text()
    Facility.objects.update(payment_reference="RF-UNKNOWN")
    with pytest.raises(ValidationError, match="has changed"):
        second()
