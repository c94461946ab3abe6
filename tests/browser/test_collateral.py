"""An officer pledges an item, and records the penalty for a report that did not come."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.support.lending import make_facility


def test_from_a_pledge_to_the_penalty_for_a_missed_report(site, officer):
    page, facility = site.page, make_facility(officer, "credit-limit")
    asked_on = str(timezone.localdate() - timedelta(days=40))
    site.sign_in(officer)
    site.open(facility.get_absolute_url())

    page.get_by_role("link", name="Add collateral").click()
    page.get_by_label("Description").fill("Plot of land")
    page.get_by_label("Kind of property").select_option(label="Building or premises")
    expect(page.get_by_label("has glass")).to_be_visible()
    page.get_by_label("Kind of property").select_option(label="Land")
    expect(page.get_by_label("has glass")).to_be_hidden()
    page.get_by_label("Pledged on").fill(asked_on)
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".verdict")).to_contain_text("Needs no insurance")

    page.get_by_role("link", name="Start a deadline").click()
    expect(page.get_by_label("Last day")).to_be_hidden()
    page.get_by_label("Counted from").fill(asked_on)
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".verdict")).to_contain_text("Missed")

    page.get_by_role("link", name="Record the penalty").click()
    page.get_by_label("Amount, EUR").fill("150")
    page.get_by_role("button", name="Enter for approval").click()
    expect(page.locator("#entries")).to_contain_text("150.00")
    expect(page.locator("#entries")).to_contain_text("Awaits approval")
