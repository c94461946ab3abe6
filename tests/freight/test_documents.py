import io

import openpyxl
import pytest
from django.urls import reverse

from freight import services
from freight.documents import claim, statement
from tests.support.documents import all_recalculated, body, pdf_text
from tests.support.freight import (
    enter_fuel,
    make_freight_contract,
    put_tables,
    set_fuel,
    take_order,
    upload_invoice,
)


@pytest.fixture
def fetch(client, viewer):
    client.force_login(viewer)
    return lambda address: body(client.get(address))


@pytest.fixture
def march_statement(sale, carrier, approver):
    """Two orders in euros, one in pounds and one that waits, beside those of others."""
    set_fuel(approver, carrier)
    enter_fuel(approver, carrier, "2021-03", "13.7")
    put_tables("2021-02", "5.2055", code="nbp-ask-gbp")
    pounds, francs = (
        make_freight_contract(approver, carrier, card="", buyer=sale.buyer, currency=currency)
        for currency in ("GBP", "CHF")
    )
    services.publish_ready(scheme=carrier, by=approver)
    take_order(approver, sale, reference="=1+1")
    take_order(approver, sale, price="25.00")  # −3.165 and 3.425: both fall on half a cent
    take_order(approver, pounds)
    take_order(approver, francs)
    take_order(approver, sale, "2021-04-01", reference="APRIL")
    take_order(approver, make_freight_contract(approver, carrier, card=""), reference="OTHER")
    return reverse("freight:statement", args=[sale.buyer_id], query={"month": "2021-03"})


@pytest.fixture
def invoice_claim(purchase, officer):
    for _ in range(3):
        take_order(officer, purchase)
    lines = ["T-1,1421.25", "T-2,1241.32", "T-3,1263.00", "T-1,1263.00"]
    return reverse("freight:claim", args=[upload_invoice(officer, purchase, *lines).pk])


def test_the_statement_prints_one_customers_month(fetch, march_statement):
    text = pdf_text(fetch(march_statement))
    assert "EUR 2 0 1,275.00 −161.42 174.68 1,288.26" in text
    assert "1,250.00 4.61 57.63 13.70 171.25 1,478.88 GBP" in text
    assert "February 2021 3.82 4.5416 67 −12.66" in text
    assert "Waits for the factor" in text
    assert "APRIL" not in text
    assert "OTHER" not in text


def test_the_claim_prints_only_the_differences(fetch, invoice_claim):
    text = pdf_text(fetch(invoice_claim))
    assert "Balance to be credited 1,399.57 EUR" in text  # 158.25 − 21.68 + 1,263.00
    assert "1,263.00 1,241.32 −21.68 Fuel and currency were compounded" in text
    assert "T-3" not in text


def test_too_many_lines_are_left_to_the_workbook(
    fetch, march_statement, invoice_claim, monkeypatch
):
    for module, address in ((statement, march_statement), (claim, invoice_claim)):
        monkeypatch.setattr(module, "MOST_LINES_IN_PDF", 2)
        assert "The workbook lists them all" in pdf_text(fetch(address))


def values(sheet, cells):
    return [[cell.value for cell in row] for row in sheet[cells]]


@pytest.mark.program("soffice")
def test_the_workbooks_formulas_give_the_prices_and_follow_a_change(
    fetch, march_statement, invoice_claim, tmp_path
):
    content = fetch(f"{march_statement}&format=xlsx")
    edited = openpyxl.load_workbook(io.BytesIO(content))
    edited["Factors"]["E2"] = 3.438  # a monthly rate 10% below the base rate: 6.70%
    edited.save(changed := io.BytesIO())
    book, changed_book, claim_book = all_recalculated(
        [content, changed.getvalue(), fetch(f"{invoice_claim}?format=xlsx")], tmp_path
    )
    assert book["Orders"]["A2"].value == "=1+1"
    assert values(book["Orders"], "J2:L5") == [
        [-158.25, 171.25, 1263],
        [-3.17, 3.43, pytest.approx(25.26)],
        [57.63, 171.25, pytest.approx(1478.88)],
        [None, None, None],
    ]
    assert values(book["Statement"], "A5:G6") == [
        ["CHF", 1, 1, 0, 0, 0, 0],
        ["EUR", 2, 0, 1275, *map(pytest.approx, (-161.42, 174.68, 1288.26))],
    ]
    assert changed_book["Orders"]["L2"].value == 1505
    differences = [cell.value for cell in claim_book.active["H"][1:]]
    assert differences == pytest.approx([158.25, -21.68, 1263, 1399.57])
