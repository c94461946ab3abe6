"""From NBP's real tables to a caught invoice line, in an empty installation."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from series.models import Feed
from tests.support.browsing import fill, follow, press
from tests.support.documents import pdf_text
from tests.support.freight import CARD
from tests.support.shared import shared

# T-2 has its fuel taken on the adjusted price: (1,250.00 − 158.25) × 1.137.
INVOICE = "Invoice number;Order number;Net amount\nFV/7;T-1;1 263,00\nFV/7;T-2;1 241,32\n"
ORDERS = "Order number;Order date;From;To;Full load\nT-2;2021-03-31;PL-61;DE-10;yes\n"


def upload(page, file):
    if isinstance(file, str):
        file = {"name": "table.csv", "mimeType": "text/csv", "buffer": file.encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Upload and preview")
    press(page, "Import")
    expect(page.locator(".verdict")).to_contain_text("The file has been imported")


def expect_verdict(page, text):
    """The page also fits a phone and has no serious fault of accessibility."""
    expect(page.locator(".verdict")).to_contain_text(text)
    wide = page.viewport_size
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    faults = Axe().run(page).response["violations"]
    assert [one for one in faults if one["impact"] in ("serious", "critical")] == []
    page.set_viewport_size(wide)


def add_scheme(site):
    page = site.page
    site.open("/freight/")
    follow(page, "Add a scheme")
    fill(page, {"Name": "Road freight", "First month of orders": "2021-03"})
    page.get_by_label("Show the published factors on a public page").check()
    press(page, "Save")
    follow(page, "Fuel terms")
    page.get_by_label("Fuel adjustment", exact=True).select_option("entered")
    expect(page.get_by_label("Diesel prices")).to_be_hidden()
    press(page, "Save")
    address = page.url
    follow(page, "Enter a month")
    fill(page, {"Month of the orders": "2021-03", "Fuel, %": "13,7"})
    press(page, "Save")
    page.goto(address)
    return address


def add_contract(page):
    follow(page, "Add a contract")
    parties = {"Buyer": "Made-up shipper", "Seller": "Made-up carrier"}
    fill(page, {"Contract number": "F-1", "Concluded on": "2021-01-04", **parties})
    press(page, "Save")
    follow(page, "Make it a freight contract")
    press(page, "Save")
    address = page.url
    follow(page, "Rate card (0)")
    follow(page, "Import")
    upload(page, CARD)
    page.goto(address)
    return address


def test_from_the_tables_to_a_compounded_invoice_line(site, site_administrator):
    page = site.page
    site.sign_in(site_administrator)
    site.open("/imports/new/")
    page.get_by_role("link", name="NBP exchange rates").click()
    page.locator("[name=target]").select_option(str(Feed.objects.get(family="nbp-ask").pk))
    upload(page, shared("data/series/nbp-ask.csv"))

    scheme = add_scheme(site)
    contract = add_contract(page)
    follow(page, "Add an order")
    fill(page, {"Order number": "T-1", "Taken on": "2021-03-15"})
    fill(page, {"Origin": "PL-61", "Destination": "DE-10"})
    page.get_by_label("Full load").check()
    press(page, "Save")
    expect(page.locator(".verdict")).to_contain_text("February 2021 is not published yet")
    order = page.url

    for currency, percent in (("EUR", "−12.66%"), ("GBP", "4.61%")):
        page.goto(scheme)
        follow(page, f"{currency}, February 2021")
        press(page, "Publish")
        expect(page.locator(".verdict")).to_contain_text(f"March 2021 change by {percent}")
    page.goto(order)
    expect_verdict(page, "The real price is 1,263.00 EUR")

    for link, file in (("Import orders", ORDERS), ("Check an invoice", INVOICE)):
        page.goto(contract)
        follow(page, link)
        upload(page, file)
    page.goto(contract)
    follow(page, "FV/7")
    expect_verdict(page, "1 line differs")
    expect(page.get_by_role("row", name="T-1")).to_contain_text("Correct")
    expect(page.get_by_role("row", name="T-2")).to_contain_text("Fuel and currency were compounded")
    with page.expect_download() as download:
        page.get_by_role("link", name="Claim, PDF").click()
    assert "1,263.00 1,241.32 −21.68" in pdf_text(download.value.path().read_bytes())

    page.goto(scheme)
    public = page.get_by_role("link", name="/freight/public/").get_attribute("href")
    page.context.clear_cookies()
    site.open(public)
    expect_verdict(page, "March 2021: EUR −12.66%, GBP 4.61%")
