"""An officer builds a basket in the clause form, and sees it said back while typing."""

from playwright.sync_api import expect

from indexation.models import Clause
from tests.support.contracts import make_contract
from tests.support.formula_contracts import MATERIALS, WAGES, cost_figures


def test_rows_come_and_go_and_the_clause_is_said_back(site, officer):
    cost_figures()
    contract = make_contract(officer, concluded_on="2022-01-20", ends_on="2022-07-31")
    page = site.page
    site.sign_in(officer)
    site.open(f"/indexation/contracts/{contract.pk}/clause/")
    page.get_by_role("link", name="Another formula").click()
    for number, (series, weight) in enumerate([("lt-cpi", "5"), (MATERIALS, "50"), (WAGES, "30")]):
        if number:
            page.click("button[name=add][value=components]")
        page.select_option(f"[name=components-{number}-series]", series)
        page.fill(f"[name=components-{number}-weight]", weight)
    page.click("button[name=remove][value=components-0]")
    expect(page.locator("#rest-components")).to_have_text("Fixed share: 20%")
    expect(page.locator("#plain-words")).to_contain_text("20% is fixed")

    page.fill("[name=threshold_percent]", "10")
    expect(page.locator("#trial")).to_contain_text("111.50")  # 0.2 + 0.5 × 1.2 + 0.3 × 1.05
    page.get_by_text("More terms").click()
    expect(page.locator("[name=end-lag_days]")).to_be_hidden()
    page.select_option("[name=end]", "lag_days")
    page.fill("[name=end-lag_days]", "49")
    with page.expect_navigation():
        page.keyboard.press("Enter")

    terms = Clause.objects.get().terms
    assert (terms.series_codes, terms.end.lag_days) == ((MATERIALS, WAGES), 49)
