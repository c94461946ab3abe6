import csv
import io

import openpyxl
import pytest
from django.urls import reverse

from tests.support.documents import body
from tests.support.people import make_user


@pytest.fixture
def listed(client, administrator):
    client.force_login(administrator)
    return lambda **query: client.get(reverse("colleagues"), query)


def logins(page):
    return [row.record.username for row in page.context["table"].page]


def test_search_folds_lithuanian_letters_and_takes_wildcards_as_text(listed):
    make_user(username="north", last_name="Šiaurės skyrius")
    make_user(username="full", last_name="100% (a)")
    assert logins(listed(q="šIAURĖS SKYRIUS")) == ["north"]
    assert logins(listed(q="%")) == ["full"]
    assert logins(listed(q="š(")) == []


def test_paging_survives_any_page_number_or_sort_key(listed):
    for number in range(30):
        make_user(username=f"user-{number:02}")
    assert len(logins(listed(page="x", sort="password"))) == 25
    assert logins(listed(page=99, sort="-username"))[-2:] == ["user-00", "administrator"]


def test_an_export_keeps_a_formula_as_text(listed, outsider):
    make_user(username="sums", last_name="=1+1")
    sheet = openpyxl.load_workbook(io.BytesIO(body(listed(export="xlsx")))).active
    assert [row[0].value for row in sheet.rows][1:] == ["administrator", "sums"]
    assert (sheet["C3"].value, sheet["C3"].data_type) == ("=1+1", "s")
    rows = list(csv.reader(body(listed(export="csv", q="sums")).decode("utf-8-sig").splitlines()))
    assert [row[2] for row in rows[1:]] == ["'=1+1"]
