"""A Polish basket, in Polish, from the clause form through three certificates to its cap."""

from django.utils import translation
from playwright.sync_api import expect

from series.models import Kind
from series.services import create_series
from tests.browser.accessibility import faults_at_both_widths
from tests.support.browsing import follow, press
from tests.support.contracts import make_contract
from tests.support.documents import pdf_text
from tests.support.formula_contracts import put_on_the_tenth

# Made up, for January to April 2022. The preset gives the weights, and fixes half of the price.
MONTHS = ("2022-01", "2022-02", "2022-03", "2022-04")
CPI = ("101.9", "101.0", "102.0", "101.0")  # 20%, against the month before
BASKET = {
    "asfalt": ("100", "110", "125", "130"),  # 8%
    "paliwo": ("100", "120", "150", "150"),  # 6%
    "wynagrodzenia": ("100", "100", "102", "104"),  # 5%
    "cement": ("100", "105", "110", "115"),  # 4%
    "kruszywo": ("100", "100", "105", "110"),  # 4%
    "stal": ("100", "130", "160", "170"),  # 3%
}

# Each takes the last month that was out when its period ended.
CERTIFICATES = [
    # 0.5 + 0.202 + 0.088 + 0.072 + 0.05 + 0.042 + 0.04 + 0.039 = 1.033
    ("2022-04-05", "2022-03-31", "1 000 000,00", "", "33 000,00", "167 000,00"),
    # 0.5 + 0.20604 + 0.1 + 0.09 + 0.051 + 0.044 + 0.042 + 0.048 = 1.08104
    ("2022-05-05", "2022-04-30", "1 200 000,00", "200 000", "81 040,00", "85 960,00"),
    # 0.5 + 0.2081004 + 0.104 + 0.09 + 0.052 + 0.046 + 0.044 + 0.051 gives 142 650,60
    ("2022-06-06", "2022-05-31", "1 500 000,00", "", "85 960,00", "0,00"),
]


def polish(text):
    with translation.override("pl"):
        return translation.gettext(text)


def test_a_polish_basket_reaches_its_cap_with_the_third_certificate(site, officer):
    put_on_the_tenth("pl-cpi-monthly", dict(zip(MONTHS, CPI, strict=True)), base=None)
    for code, levels in BASKET.items():
        series = create_series(by=officer, code=code, name=code.title(), kind=Kind.INDEX, base=2021)
        put_on_the_tenth(series, dict(zip(MONTHS, levels, strict=True)))
    contract = make_contract(
        officer, {}, concluded_on="2022-01-20", value="4000000", currency="PLN"
    )
    officer.language = "pl"
    officer.save()
    page = site.page
    site.sign_in(officer)
    site.open(contract.get_absolute_url())
    expect(page.locator("html")).to_have_attribute("lang", "pl")

    follow(page, polish("Add the price clause"))
    page.click("a.preset-card[href='?preset=pl-439-basket']")
    for row, code in enumerate(BASKET, start=1):
        page.select_option(f"[name=components-{row}-series]", code)
    page.fill("[name=tender_on]", "2021-11-15")
    page.fill("[name=total_cap_percent]", "5")
    press(page, "Zapisz")
    panel = page.locator("#certificates")
    expect(panel).to_contain_text("200 000,00 PLN")

    for number, (*typed, adjustment, left) in enumerate(CERTIFICATES, start=1):
        follow(page, polish("Enter a certificate"))
        page.fill("[name=number]", f"PŚP {number}")
        for name, value in zip(
            ("dated_on", "period_ends_on", "amount", "excluded"), typed, strict=True
        ):
            page.fill(f"[name={name}]", value)
        press(page, polish("Work out the adjustment"))
        expect(page.locator(".verdict > :first-child")).to_contain_text(f"{adjustment} PLN")
        press(page, polish("Issue the statement"))
        with page.expect_download() as download:
            page.locator(".verdict").get_by_text("PDF", exact=True).click()
        statement = pdf_text(download.value.path().read_bytes())
        assert f"{polish('Left of the cap')} {left} PLN" in statement
        address = page.url
        site.open(contract.get_absolute_url())
        expect(panel.locator("dd").last).to_have_text(f"{left} PLN")

    assert "142 650,60 PLN" in statement
    assert polish("Seller") in statement
    expect(panel).to_contain_text(polish("The total cap is reached."))
    assert list(faults_at_both_widths(page)) == []
    page.goto(address)
    assert list(faults_at_both_widths(page)) == []
    site.open("/alerts/")
    expect(page.locator("main")).to_contain_text("200 000,00 PLN")
