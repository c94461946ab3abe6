import csv

import pytest

from freight import services
from tests.support.documents import body
from tests.support.freight import enter_factor, make_scheme, put_tables, take_order


@pytest.fixture
def address(sale, carrier, approver):
    """February is published, and March (−13.40%) is only ready."""
    take_order(approver, sale, reference="SECRET-1")
    services.publish_ready(scheme=carrier, by=approver)
    put_tables("2021-03", "4.5840")
    return services.change_scheme(scheme=carrier, is_public=True, by=approver).public_path


def test_anybody_sees_the_published_factors_and_their_basis(client, address):
    page = client.get(address).text
    for text in ("Road freight", "February 2021", "3.82", "4.5416", ">67<", "−12.66%", "<svg"):
        assert text in page


def test_it_shows_nothing_else_of_the_organisation(client, address, sale, approver):
    enter_factor(approver, make_scheme(approver, name="Other scheme"), "2021-02", "7.77")
    secrets = ["13.40", "4.5840", "7.77", "Other scheme", "SECRET", "Test buyer", "approver"]
    for shown in (client.get(address).text, body(client.get(f"{address}?export=csv")).decode()):
        assert [text for text in (*secrets, sale.buyer.name) if text in shown] == []


def test_the_csv_has_a_row_for_each_factor(client, address):
    text = body(client.get(f"{address}?export=csv")).decode("utf-8-sig")
    _header, *rows = csv.reader(text.splitlines())
    assert rows == [["EUR", "2021-02", "3.82", "4.5416", "67", "-12.66"]]


def test_a_correction_is_marked_without_its_reason(client, address, carrier, approver):
    enter_factor(approver, carrier, "2021-02", "-12.50", reason="Private remark")
    page = client.get(address).text
    assert "−12.50%" in page
    assert "corrected on" in page
    assert "Private remark" not in page


def test_switching_it_off_closes_the_address(client, address, carrier, approver):
    services.change_scheme(scheme=carrier, is_public=False, by=approver)
    assert client.get(address).status_code == 404
    assert client.get(f"{address}?export=csv").status_code == 404


def test_with_nothing_published_it_says_so(client, march, approver):
    scheme = make_scheme(approver, name="<b>Ours</b>", is_public=True)
    page = client.get(scheme.public_path).text
    assert "No factor is published yet" in page
    assert "<b>Ours" not in page
