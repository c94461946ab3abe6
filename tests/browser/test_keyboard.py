"""The main job in Lithuanian, with nothing but key presses after the first address."""

from datetime import date

from playwright.sync_api import expect

from tests.support.documents import pdf_text
from tests.support.figures import load_real
from tests.support.keyboard import Keyboard
from tests.support.people import PASSWORD


def test_a_contract_is_recalculated_in_lithuanian_by_keyboard(site, officer):
    load_real("lt-hicp")
    page, keys = site.page, Keyboard(site.page, "lt")
    site.open("/accounts/login/")
    keys.reach(page.locator("button[lang=lt]"))
    keys.enter()
    for name, text in (("login", officer.username), ("password", PASSWORD)):
        keys.reach(page.locator(f"[name={name}]"))
        page.keyboard.type(text)
    keys.enter()
    expect(page.locator("html")).to_have_attribute("lang", "lt")

    keys.follow("Enter a contract")
    keys.type(
        {
            "Contract number": "S-1",
            "Buyer": "Išgalvotas pirkėjas",
            "Seller": "Išgalvotas tiekėjas",
            "Concluded on": date(2021, 6, 14),
            "Value without VAT": "200 000,00",
        }
    )
    keys.press("Save")
    keys.follow("Add a rate")
    keys.type({"Item": "Patalpų valymas", "Rate without VAT": "100,00"})
    keys.press("Save")
    keys.follow("Add the price clause")
    expect(page.locator("#plain-words")).to_contain_text("praėjus 12 mėnesių nuo sutarties")
    keys.press("Save")

    keys.follow("Prepare a request")
    keys.type({"Date of the request": date(2022, 7, 25), "Already ordered, without VAT": "0"})
    keys.press("Work it out")
    expect(page.get_by_text("k = 138,31 / 114,74 × 100 − 100 = 20,5421 %")).to_be_visible()
    expect(page.locator("#new-rates")).to_contain_text("120,54 EUR")
    notice = pdf_text(keys.download(page.get_by_role("link", name="Pranešimas, PDF")))
    assert "Prašymas perskaičiuoti įkainius" in notice

    keys.press("Mark as sent")
    keys.follow("Sign the amendment")
    keys.type({"Signed on": date(2022, 8, 1)})
    keys.press("Sign")
    expect(page.get_by_role("status")).to_contain_text("Susitarimas pasirašytas.")
    amendment = pdf_text(keys.download(page.locator("#documents a[href*=amendment][href*=pdf]")))
    for stated in (
        "dėl Sutarties Nr. S-1 pakeitimo",
        "Tiekėjas Išgalvotas tiekėjas",
        "Patalpų valymas",
        "120,54",
        "241 084,19",
        "pateiktiems 2022-08-02 ir vėliau. Už ankstesnius atsiskaitoma",
    ):
        assert stated in amendment
