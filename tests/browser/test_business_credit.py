"""A EURIBOR annuity from agreement to payoff. The amounts are worked out from the rules' text."""

import pytest
from playwright.sync_api import expect

from lending.ledger.check import ledger_faults
from lending.models import Facility
from tests.browser.branch import Branch, fill, press
from tests.support.figures import put
from tests.support.lending import book, close_day


@pytest.fixture
def branch(site, officer, approver, time_machine):
    time_machine.move_to("2024-01-17 10:00Z")
    return Branch(site, officer, approver, time_machine)


def enter_agreement(branch):
    page = branch.page
    branch.site.sign_in(branch.officer)
    branch.site.open("/admin/lending/")
    press(page, "Enter an agreement")
    page.select_option("[name=product]", "overdraft")
    expect(page.locator("[name=first_payment_on]")).to_be_hidden()
    page.select_option("[name=product]", "business-credit")
    expect(page.locator("[name=overdraft_period_days]")).to_be_hidden()
    page.select_option("[name=rate_kind]", "variable")
    expect(page.locator("[name=fixed_percent]")).to_be_hidden()
    page.select_option("[name=series]", "euribor-3m")
    fill(page, customer="Made-up bakery", number="K-1", signed_on="2024-01-10", amount="12 000")
    fill(page, in_force_on="2024-01-17", last_granting_on="2024-01-31", maturity_on="2025-01-17")
    fill(page, margin_percent="2", period_months="3", first_payment_on="2024-02-17")
    fill(page, prepayment_fee_percent="1", default_interest_daily_percent="0,05")
    press(page, "Preview")
    # 12,000 × 0.005 / (1 − 1.005^−12)
    expect(page.locator("#preview")).to_contain_text("1,032.80")
    press(page, "Save")
    return Facility.objects.get()


def test_a_euribor_annuity_from_payout_to_payoff(branch):
    page = branch.page
    put("euribor-3m", {"2024-01-15": "4"})
    loan = enter_agreement(branch)

    press(page, "Payout")
    fill(page, amount="12000")
    press(page, "Preview")
    expect(page.locator("[data-field=unmet_conditions] .errorlist")).to_contain_text("clause 2.1")
    for condition in page.locator("[name=unmet_conditions]").all():
        condition.check()
    branch.send_and_approve("12,000.00 EUR")
    branch.sees(outstanding="12,000.00 EUR", rate="6.00%", next_payment="1,032.80 EUR")

    # Three instalments leave 9,066.99, which nine of 1,027.70 repay at 4.8%.
    branch.clock.move_to("2024-04-17 20:00Z")
    put("euribor-3m", {"2024-04-15": "2.8"})
    for month in (2, 3, 4):
        book(loan, "payment", f"2024-0{month}-17", "1032.80")
    close_day("2024-04-17")
    branch.open_on("2024-04-18")
    branch.sees(outstanding="9,066.99 EUR", rate="4.80%", next_payment="1,027.70 EUR")
    expect(page.locator("#fixings")).to_contain_text("15 Apr 2024: 2.80%")

    # Ten days late at 0.05% a day adds 5.14. The form suggests the whole.
    branch.open_on("2024-05-27")
    close_day("2024-05-26")
    branch.sees(overdue="1,032.84 EUR")
    press(page, "Payment")
    branch.send_and_approve("1,032.84 EUR")
    branch.sees(outstanding="8,075.56 EUR", overdue="0.00 EUR")

    # The fee is 30. Interest is 20.70: 18 days on 8,075.56, and 10 on the late 991.43.
    branch.open_on("2024-06-05")
    press(page, "Prepayment")
    fill(page, amount="3000", notified_on="2024-05-27")
    press(page, "Preview")
    expect(page.locator("[data-field=notified_on] .errorlist")).to_contain_text("clause 3.6.1")
    fill(page, notified_on="2024-05-26")
    branch.send_and_approve("3,050.70 EUR")
    branch.sees(outstanding="5,075.56 EUR", next_payment="1,027.70 EUR")

    # The rest, ten days' interest of 6.77 and a fee of 50.76
    branch.open_on("2024-06-15")
    press(page, "Payoff quote")
    expect(page.locator(".verdict")).to_contain_text("It takes 5,133.09 EUR")
    press(page, "Record the payoff")
    fill(page, notified_on="2024-06-05")
    branch.send_and_approve("5,133.09 EUR")
    branch.sees(outstanding="0.00 EUR", overdue="0.00 EUR")

    close_day("2024-06-15", loan)
    assert loan.status == "finished"
    assert list(ledger_faults(Facility.objects.all())) == []
