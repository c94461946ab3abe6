"""A Lithuanian works contract, in Lithuanian, on made-up figures. Worked by hand:

materials  121.7 / 106.3 = 1.145   42,350.50 + 137,649.50 × 1.145 = 199,959.18
machinery  105.6 / 101.9 = 1.036   80 × 45.50 + 120 × 47.14       =   9,296.80
wages      109.4 / 103.5 = 1.057   60,900.00 × 1.057              =  64,371.30
                                                                    273,627.28
"""

import re

from django.utils import translation
from playwright.sync_api import expect

from tests.support import browsing
from tests.support.documents import pdf_text
from tests.support.formula_contracts import put_on_the_tenth

FIGURES = {
    "lt-construction": ("104.2", "113.8"),
    "lt-construction-materials": ("106.3", "121.7"),
    "lt-construction-machinery": ("101.9", "105.6"),
    "lt-construction-wages": ("103.5", "109.4"),
}
ESTIMATE = [
    ("Betonas ir plienas", "Materials", "180 000,00", None),
    ("Krano darbas", "Machinery", "45,50", "200"),
    ("Montavimas", "Wages", "60 900,00", None),
]


def lt(text):
    with translation.override("lt"):
        return translation.gettext(text)


def fill(page, values):
    browsing.fill(page, {lt(label): value for label, value in values.items()})


def press(page, name):
    browsing.press(page, lt(name))


def follow(page, name):
    browsing.follow(page, lt(name))


def type_in(page, **values):
    for name, value in values.items():
        page.fill(f"[name={name}]", value)


def enter_contract_and_clause(site):
    page = site.page
    site.open("/contracts/new/")
    type_in(page, number="RS-22-01", buyer="Išgalvotas užsakovas", seller="Išgalvotas rangovas")
    type_in(page, tender_on="2022-01-05", concluded_on="2022-01-12", due_on="2023-06-30")
    type_in(page, value="250 000,00")
    press(page, "Save")
    follow(page, "Add the price clause")
    with page.expect_navigation():
        page.click('a.preset-card[href="?preset=lt-works"]')
    press(page, "Save")


def enter_estimate(page):
    follow(page, "Add a rate")
    for name, group, amount, quantity in ESTIMATE:
        fill(page, {"Item": name, "Rate without VAT": amount})
        page.get_by_label(lt("Cost group")).select_option(label=lt(group))
        if quantity:
            fill(page, {"Unit": "val.", "Quantity in the estimate": quantity})
        else:
            page.get_by_label(lt("Lump sum")).check()
        press(page, "Save and add another")
    follow(page, "Back to the contract")


def record_act(page):
    follow(page, "Record an acceptance")
    page.select_option("[name=item]", index=1)
    fill(page, {"Accepted on": "2022-05-31", "Acceptance act": "A-1"})
    fill(page, {"Amount without VAT": "42 350,50"})
    press(page, "Save and add another")
    page.select_option("[name=item]", index=2)
    expect(page.locator("[name=amount]")).to_be_hidden()
    fill(page, {"Quantity": "80"})
    press(page, "Save")


def cells(page, row):
    texts = page.locator("#moved tr", has_text=row).locator("td").all_inner_texts()
    return [" ".join(text.split()) for text in texts]


def assert_no_amount_is_out_of_sight(page):
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        page.reload()
        hidden = "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
        assert set(page.locator(".table-responsive").evaluate_all(hidden)) == {0}


def test_from_the_clause_form_to_a_signed_amendment(site, officer):
    for code, (start, end) in FIGURES.items():
        put_on_the_tenth(code, {"2022-01": start, "2022-06": end})
    officer.language = "lt"
    officer.save()
    page = site.page
    site.sign_in(officer)
    enter_contract_and_clause(site)
    address = page.url
    enter_estimate(page)
    record_act(page)
    expect(page.locator("#acceptances")).to_contain_text("204 009,50 EUR")

    follow(page, "Prepare a request")
    fill(page, {"Date of the request": "2022-07-25"})
    press(page, "Work it out")
    expect(page.locator("#new-rates")).to_contain_text("Naujas įkainis")
    expect(page.locator("#new-rates")).to_contain_text("47,14 EUR")
    stays, left, _percent, new_left, price = cells(page, "Betonas")
    assert (stays, left, new_left, price) == ("42 350,50", "137 649,50", "157 608,68", "199 959,18")
    assert [cells(page, row)[-1] for row in ("Krano", "Montavimas")] == ["9 296,80", "64 371,30"]
    assert_no_amount_is_out_of_sight(page)

    press(page, "Mark as sent")
    follow(page, "Sign the amendment")
    fill(page, {"Signed on": "2022-08-01"})
    press(page, "Sign")
    expect(page.get_by_role("status")).to_contain_text(lt("The amendment is signed."))
    link = re.compile("Susitarimas.*PDF")
    with page.expect_download() as download:
        page.locator("#documents").get_by_role("link", name=link).click()
    amendment = " ".join(pdf_text(download.value.path().read_bytes()).split())
    for stated in (
        "121,7",
        "106,3",
        "45 990,50",
        "157 608,68",
        "199 959,18",
        "47,14",
        "273 627,28",
    ):
        assert stated in amendment

    page.goto(address)
    expect(page.locator("#acceptances")).to_contain_text("227 636,78 EUR")
    assert_no_amount_is_out_of_sight(page)
