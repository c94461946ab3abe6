"""A limit with a guarantee in dollars, and an overdraft fed by its account's statements.

Both are for 12,000 EUR at 6%. The amounts are worked out from the rules' text.
"""

import pytest
from playwright.sync_api import expect

from lending.ledger.check import ledger_faults
from lending.models import Facility
from tests.browser.branch import Branch, fill, press
from tests.support.lending import close_day, every_day, make_facility, put_bank_rates, record
from tests.support.statements import THEIRS, camt, line


@pytest.fixture
def branch(site, officer, approver, time_machine):
    time_machine.move_to("2024-01-22 10:00Z")
    yield Branch(site, officer, approver, time_machine)
    assert list(ledger_faults(Facility.objects.all())) == []


def upload(branch, content):
    page = branch.page
    branch.site.open("/admin/lending/bankstatement/")
    page.get_by_role("link", name="Import a statement").click()
    file = {"name": "statement.xml", "mimeType": "text/xml", "buffer": content}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()


def take_in(branch, content):
    upload(branch, content)
    branch.page.get_by_role("button", name="Import", exact=True).click()
    expect(branch.page.locator(".verdict").first).to_contain_text("The file has been imported")


def test_a_limit_with_a_guarantee_in_dollars(branch, officer):
    page = branch.page
    limit = make_facility(officer, "credit-limit", number="L-1", account=THEIRS)
    rates = every_day("2024-01-22", "2024-01-24", "0.90")
    put_bank_rates(officer, "USD", rates | every_day("2024-01-25", "2024-02-01", "1.00"))
    record(limit, "drawdown", "2024-01-22", "6000")

    # 110% × 0.90 of 6,100 is 6,039, more than is unused. Of 6,000 it is 5,940.
    branch.open_on("2024-01-22")
    press(page, "Guarantee or letter of credit")
    fill(page, reference="G-1", ends_on="2024-03-15", amount="6100", fee_percent="3,6")
    fill(page, currency="USD")
    for condition in page.locator("[name=unmet_conditions]").all():
        condition.check()
    press(page, "Preview")
    expect(page.locator("[data-field=amount] .errorlist")).to_contain_text("2.7.1")
    fill(page, amount="6000")
    branch.send_and_approve("5,940.00")
    branch.sees(outstanding="6,000.00 EUR", unused="60.00 EUR")

    # The dollar is up by a ninth. The reserve grows by 660, of which the limit has room for 60.
    branch.open_on("2024-01-25")
    expect(page.locator("#guarantees")).to_contain_text("Currency up by over a tenth")
    press(page, "Extra reserve")
    branch.send_and_approve("600.00")
    expect(page.locator("#guarantees")).to_contain_text("6,600.00 EUR")
    record(limit, "cover_deposit", "2024-01-25", "600", reference="G-1")

    # Ten days: interest of 10.00, and a fee of 6,000 × 3.6% × 10/360 dollars at 1.00
    branch.clock.move_to("2024-01-31 10:00Z")
    branch.site.open("/admin/lending/")
    page.get_by_role("main").get_by_role("link", name="Amounts to debit").click()
    expect(page.get_by_role("row", name="L-1")).to_contain_text("16.00 EUR")

    # The payer quotes nothing, so a person decides.
    take_in(branch, camt(line("2024-01-31", "16.00", name=limit.customer.name)))
    branch.site.open("/admin/lending/statementline/?state__exact=waiting")
    page.locator("#result_list tbody").get_by_role("link").click()
    press(page, "Book to L-1")
    expect(page.locator(".verdict")).to_contain_text("Booked to L-1 by hand")
    close_day("2024-01-31", limit)
    assert (limit.unpaid, limit.outstanding, limit.unused) == (0, 6000, 0)


def test_an_overdraft_fed_by_statements(branch, officer):
    page = branch.page
    overdraft = make_facility(officer, "overdraft", account=THEIRS)
    first = [line("2024-01-22", "-20000", id="B-1"), line("2024-01-22", "13000", id="B-2")]
    account = {"account": THEIRS, "opening": "1000", "version": 8}

    branch.open_on("2024-01-23")
    upload(branch, camt(*first, closing="-6000.01", **account))
    expect(page.get_by_role("main")).to_contain_text("does not add up")
    take_in(branch, camt(*first, **account))
    branch.site.open(overdraft.get_absolute_url())
    branch.sees(outstanding="6,000.00 EUR", unused="6,000.00 EUR")

    # The next statement repeats those lines. January's interest is 6,000 × 6% × 10/360.
    branch.clock.move_to("2024-02-02 10:00Z")
    close_day("2024-01-31", overdraft)
    assert overdraft.unpaid == 10
    interest = line("2024-02-01", "-10", reference=overdraft.payment_reference)
    take_in(branch, camt(*first, interest, line("2024-02-01", "2500"), **account))
    branch.site.open(overdraft.get_absolute_url())
    branch.sees(outstanding="3,510.00 EUR", unused="8,490.00 EUR", overdue="0.00 EUR")
    page.get_by_role("main").get_by_role("link", name="Bank statements").click()
    page.locator("#result_list tbody tr").first.get_by_role("link").first.click()
    expect(page.locator(".verdict")).to_have_text("No line of this statement needs a decision.")
