"""docs/event-to-journal.md: its example's figures, and the code that it names."""

import pkgutil
import re
from decimal import Decimal

import pytest

from tests.lending.admin.pages import visit
from tests.support.lending import make_facility, record, reverse
from tests.support.shared import ROOT

PAGE = (ROOT / "docs/event-to-journal.md").read_text(encoding="utf-8")
TABLE = [
    (*(cell.strip() for cell in cells.split("|")), Decimal(amount.replace(",", "")))
    for cells, amount in re.findall(r"^\|(.*)\| ([\d,.]+) \|$", PAGE, re.MULTILINE)
]


def journal(facility):
    rows = facility.journal.filter(on="2024-02-15")
    return sorted(rows.values_list("posting", "kind", "debit", "credit", "amount"))


@pytest.mark.django_db
def test_the_payment_and_its_reversal_post_what_the_page_says(officer, approver, time_machine):
    time_machine.move_to("2024-02-15 10:00Z")
    loan = make_facility(officer)
    record(loan, "drawdown", "2024-01-15", "12000")
    form = visit(officer, "facility_action", loan.pk, "payment")
    sent = form.press("Preview", amount="1100").press("Send for approval")
    assert journal(loan) == []

    visit(approver, sent.path).press("Approve")
    assert len(TABLE) == 5
    assert journal(loan) == sorted(TABLE)
    page = visit(officer, loan).text()
    assert "Outstanding 11,000.00 EUR" in page
    assert "38.00 EUR" in page

    reverse(loan.events.get(type="payment"))
    swapped = [(what, kind, credit, debit, sum_) for what, kind, debit, credit, sum_ in TABLE[2:]]
    assert journal(loan) == sorted(TABLE + swapped)


def test_the_code_that_is_named_exists():
    names = re.findall(r"`((?:forms|api|selectors|services|rules|ledger)\.[\w.]+)`", PAGE)
    assert len(names) > 10
    assert all(pkgutil.resolve_name(f"lending.{name}") for name in names)
