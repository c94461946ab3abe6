"""The main job from an empty installation, on the real Lithuanian figures."""

import re

from playwright.sync_api import expect

from series.selectors import find_series
from tests.support.browsing import fill, follow, press
from tests.support.documents import docx_text, pdf_text
from tests.support.shared import shared


def import_figures(site, code, file, base=None):
    page = site.page
    site.open(find_series(code).get_absolute_url())
    follow(page, "Import figures")
    page.get_by_label("File", exact=True).set_input_files(shared(f"data/series/{file}"))
    if base:
        fill(page, {"Base year": base})
    press(page, "Upload and preview")
    press(page, "Import")
    expect(page.locator(".verdict")).to_contain_text("The file has been imported")


def enter_contract(site, concluded_on, rate):
    """Leaves the browser on the clause form, and gives the contract page's address."""
    page = site.page
    site.open("/")
    follow(page, "Enter a contract")
    parties = {"Buyer": "Made-up buyer", "Seller": "Made-up seller"}
    fill(page, {"Contract number": "S-1", "Concluded on": concluded_on, **parties})
    fill(page, {"Value without VAT": "200 000,00"})
    press(page, "Save")
    address = page.url
    follow(page, "Add a rate")
    fill(page, {"Item": "Made-up service", "Rate without VAT": rate})
    press(page, "Save")
    page.goto(address)
    follow(page, "Add the price clause")
    return address


def request_on(page, day, ordered=None):
    follow(page, "Prepare a request")
    fill(page, {"Date of the request": day})
    if ordered:
        fill(page, {"Already ordered, without VAT": ordered})
    press(page, "Work it out")


def send_and_sign(page, day):
    press(page, "Mark as sent")
    follow(page, "Sign the amendment")
    fill(page, {"Signed on": day})
    press(page, "Sign")
    expect(page.get_by_role("status")).to_contain_text("The amendment is signed.")


def downloaded(page, name):
    with page.expect_download() as download:
        page.locator("#documents").get_by_role("link", name=re.compile(name)).click()
    return download.value.path().read_bytes()


def expect_rates(page, address, orders):
    """`orders` holds each one's number, dates and the rate that it should get."""
    for number, days, _ in orders:
        page.goto(address)
        follow(page, "Add an order")
        fill(page, {"Order number": number, "Quantity": "3", **days})
        press(page, "Save")
    page.goto(address)
    for number, _, rate in orders:
        expect(page.locator("#orders tr", has_text=number)).to_contain_text(f"{rate} EUR")


def test_an_index_ratio_from_the_figures_to_a_signed_amendment(site, site_administrator, officer):
    page = site.page
    site.sign_in(site_administrator)
    import_figures(site, "lt-hicp", "lt-hicp-2015.csv", "2015")
    site.sign_in(officer)
    address = enter_contract(site, "2021-06-14", "100.00")
    fill(page, {"Threshold, %": "7,5"})
    expect(page.locator("#plain-words")).to_contain_text("by more than 7.5%")
    fill(page, {"Threshold, %": "10"})
    press(page, "Save")

    request_on(page, "2022-07-25", ordered="0")
    expect(page.get_by_text("k = 138.31 / 114.74 × 100 − 100 = 20.5421%")).to_be_visible()
    expect(page.locator("#new-rates")).to_contain_text("120.54 EUR")
    send_and_sign(page, "2022-08-01")
    amendment = pdf_text(downloaded(page, "Amendment.*PDF"))
    for stated in ("114.74", "138.31", "20.5421", "120.54", "241,084.19"):
        assert stated in amendment

    expect_rates(
        page,
        address,
        [
            ("EARLIER", {"Ordered on": "2022-08-01"}, "100.00"),
            ("LATER", {"Ordered on": "2022-08-02"}, "120.54"),
        ],
    )


def test_an_inflation_excess_prices_by_the_day_of_delivery(site, site_administrator, officer):
    page = site.page
    site.sign_in(site_administrator)
    import_figures(site, "lt-cpi-annual", "lt-cpi-annual.csv")
    site.sign_in(officer)
    address = enter_contract(site, "2022-01-15", "2,50")
    page.get_by_role("link", name="Inflation excess: the part beyond 10%, after 6 months").click()
    expect(page.locator("#plain-words")).to_contain_text("10% or more, or −10% or less")
    press(page, "Save")

    request_on(page, "2022-12-28")
    expect(page.get_by_text("I − X = 23.6 − 10 = 13.6000%")).to_be_visible()
    send_and_sign(page, "2022-12-30")
    amendment = docx_text(downloaded(page, "Amendment.*DOCX"))
    for stated in ("23.6", "October 2022", "2.84"):
        assert stated in amendment

    expect_rates(
        page,
        address,
        [
            ("EARLIER", {"Ordered on": "2022-12-01", "Delivered on": "2022-12-29"}, "2.50"),
            ("LATER", {"Ordered on": "2022-12-01", "Delivered on": "2022-12-30"}, "2.84"),
        ],
    )
