"""A full load of March should be 1,250.00 − 158.25 + 171.25 = 1,263.00."""

from decimal import Decimal

import pytest

from freight import services
from freight.selectors.invoices import own_differences
from freight.services import checking
from freight.services.refreshing import bring_up_to_date
from tests.support.freight import (
    LANE,
    enter_factor,
    enter_fuel,
    put_tables,
    take_order,
    upload_invoice,
)


def verdicts(invoice):
    return list(invoice.lines.values_list("verdict", flat=True))


@pytest.mark.parametrize(
    ("billed", "verdict", "cause"),
    [
        ("1263.00", "correct", ""),
        ("1263.01", "correct", ""),
        ("1263.02", "overbilled", "unknown"),
        ("1241.32", "underbilled", "compounded"),  # 1091.75 × 1.137
        ("1421.25", "overbilled", "negative-left-out"),
        ("1252.50", "underbilled", "wrong-month"),  # January's −13.50%
        ("1241.75", "underbilled", "wrong-fuel-month"),  # February's 12%
        ("-20.00", "credit", ""),
    ],
)
def test_a_line_gets_its_finding(billed, verdict, cause, purchase, officer):
    take_order(officer, purchase)
    line = upload_invoice(officer, purchase, f"T-1,{billed}").lines.get()
    assert (line.verdict, line.cause) == (verdict, cause)


def test_another_break_of_the_card_is_recognised(purchase, officer):
    take_order(officer, purchase, weight_kg=2000, **LANE)
    line = upload_invoice(officer, purchase, "T-1,505.20").lines.get()
    assert line.explanation == "The base price was taken as 500.00, not 400.00."
    assert line.difference == Decimal("101.04")


@pytest.mark.parametrize("batch", [1, 500])
def test_an_order_is_billed_once_unless_it_was_credited(batch, purchase, officer, monkeypatch):
    monkeypatch.setattr(checking, "BATCH", batch)
    take_order(officer, purchase)
    lines = ["T-1,1421.25", "T-1,-1421.25", "T-1,1263.00", "T-1,1263.00"]
    invoice = upload_invoice(officer, purchase, *lines)
    assert verdicts(invoice) == ["credited", "credit", "correct", "duplicate"]


@pytest.mark.parametrize(
    ("amounts", "claimed"),
    [
        (["1421.25", "-158.25"], "0"),
        (["1241.32", "-1241.32", "1263.00"], "0"),
        (["1263.00", "1263.00", "1263.00", "-1263.00"], "1263.00"),
        (["1421.25", "-1421.25", "1421.25"], "158.25"),
    ],
)
def test_what_the_invoice_itself_credits_is_not_claimed(amounts, claimed, purchase, officer):
    take_order(officer, purchase)
    invoice = upload_invoice(officer, purchase, *(f"T-1,{amount}" for amount in amounts))
    assert invoice.balance == Decimal(claimed)


def test_a_duplicate_of_a_deleted_invoice_is_one_no_more(purchase, officer):
    take_order(officer, purchase)
    first, second = (upload_invoice(officer, purchase, "T-1,1263.00", number=n) for n in "AB")
    assert second.lines.get().explanation == "This order is billed already, in invoice A."
    assert second.overbilled == 1263
    services.delete_invoice(invoice=first, by=officer)
    assert verdicts(second) == ["correct"]


def test_the_totals_leave_out_what_the_tolerance_covers(purchase, officer):
    for _ in range(3):
        take_order(officer, purchase)
    invoice = upload_invoice(officer, purchase, "T-1,1421.25", "T-2,1241.32", "T-3,1263.50")
    assert (invoice.overbilled, invoice.underbilled) == (Decimal("158.75"), Decimal("21.68"))
    invoice = services.check_again(invoice=invoice, tolerance=Decimal("0.50"), by=officer)
    assert (invoice.differing_count, invoice.balance) == (2, Decimal("136.57"))


def test_a_line_is_checked_when_its_order_and_percentages_come(purchase, shipper, officer):
    invoice = upload_invoice(officer, purchase, "T-1,1400.00")
    assert "No stored order" in invoice.lines.get().explanation
    take_order(officer, purchase, "2021-04-01")
    assert "March 2021 is not published yet" in invoice.lines.get().explanation
    enter_factor(officer, shipper, "2021-03", "2")
    assert verdicts(invoice) == ["unchecked"]
    enter_fuel(officer, shipper, "2021-04", "10")
    assert verdicts(invoice) == ["correct"]


def test_a_line_with_no_order_is_checked_by_what_it_states(purchase, officer):
    invoice = upload_invoice(
        officer,
        purchase,
        "X-1,1263.00,2021-03-15,PL-61,DE-10,yes,",
        "X-2,1010.40,2021-03-15,,,,1000.00",
        "X-3,1263.00,2021-03-15,PL-61,FR-75,yes,",
        header="reference,billed,stated_on,origin,destination,full_load,billed_base",
    )
    assert verdicts(invoice) == ["correct", "correct", "unchecked"]
    assert "the invoice's own" in invoice.lines.get(position=2).explanation


def test_a_correction_reaches_a_checked_invoice(purchase, shipper, approver):
    take_order(approver, purchase)
    invoice = upload_invoice(approver, purchase, "T-1,1296.25")
    assert verdicts(invoice) == ["overbilled"]
    enter_factor(approver, shipper, "2021-02", "-10", reason="Mistyped")
    assert verdicts(invoice) == ["correct"]


def test_a_difference_from_our_own_calculation_is_not_claimed(purchase, shipper, officer):
    put_tables("2021-02", "4.5840")  # −13.40%
    bring_up_to_date(scheme_id=shipper.pk)
    take_order(officer, purchase)
    invoice = upload_invoice(officer, purchase, "T-1,1263.00")
    assert invoice.balance == 0
    assert [one.amount for one in own_differences(invoice)] == [Decimal("9.25")]
