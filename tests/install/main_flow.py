"""The main job through a running site's forms, as the demo's officer."""

import re
from decimal import ROUND_HALF_UP, Decimal

import lxml.html

from tests.support.documents import pdf_text
from tests.support.installations import sign_in


def _page(response):
    assert response.status_code == 200, response.text
    return lxml.html.fromstring(response.text, base_url=str(response.url))


def _follow(web, page, words):
    return _page(web.get(page.xpath("//a[contains(., $words)]/@href", words=words)[0]))


def _press(web, page, words):
    """Send the form that has this button, as it is filled in."""
    (button,) = page.xpath("//main//form//button[contains(., $words)]", words=words)
    form = next(button.iterancestors("form"))
    address = button.get("formaction") or form.action or page.base_url
    return _page(web.post(address, data=dict(form.form_values())))


def _figure(page, label):
    text = page.xpath("//dt[contains(., $label)]/following::dd[1]", label=label)[0].text_content()
    return Decimal(re.search(r"[\d.]+", text)[0])


def recalculate_the_qualifying_contract(web, password):
    """From the home page to the signed amendment. Returns the contract's page."""
    contract = _follow(web, _page(sign_in(web, "demo-officer", password)), "Cleaning of offices")
    assert "May be recalculated" in contract.text_content()
    moved = Decimal("14.50") * _figure(contract, "End index") / _figure(contract, "Start index")
    new_rate = str(moved.quantize(Decimal("0.01"), ROUND_HALF_UP))

    request = _press(web, _follow(web, contract, "Prepare a request"), "Work it out")
    request = _press(web, request, "Mark as sent")
    signed = _press(web, _follow(web, request, "Sign the amendment"), "Sign")
    assert "The amendment is signed" in signed.text_content()
    assert new_rate in pdf_text(web.get(f"{signed.base_url}amendment/?format=pdf").content)
    return _page(web.get(contract.base_url))
