import pytest
from playwright.sync_api import expect

from tests.support.contracts import make_contract


@pytest.fixture
def contract(site, officer):
    contract = make_contract(officer, {"A": "100"})
    site.sign_in(officer)
    return contract


def test_a_form_fetched_anew_on_back_is_still_the_same_form(site, contract):
    page = site.page
    page.route("**/orders/new/", lambda route: route.continue_())  # turns the cache off

    def order(quantity):
        page.fill("[name=quantity]", quantity)
        page.get_by_role("button", name="Save", exact=True).click()
        page.wait_for_url("**/contracts/orders/*/")

    site.open(f"{contract.get_absolute_url()}orders/new/")
    order("77")
    page.go_back()
    order("77")
    expect(page.get_by_text("had been sent already")).to_be_visible()
    assert contract.orders.count() == 1

    page.go_back()
    page.reload()
    order("77")
    assert contract.orders.count() == 2
