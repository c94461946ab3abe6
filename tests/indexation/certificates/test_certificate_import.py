from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core.imports.models import Import
from core.imports.running import run_import
from core.tables import NeedsAnswers, TableError
from indexation.models import Certificate
from tests.support.certificates import bill, certify, make_works
from tests.support.documents import body
from tests.support.formula_contracts import GROUPS
from tests.support.saved_ways import saved_ways

NET = "Amount for the period, without VAT"
SAMPLE = [
    ["Certificate", "Date of the certificate", "Last day of the period", NET, "Not indexed"],
    ["PŚP 1", date(2022, 4, 15), date(2022, 3, 31), Decimal("123456.78"), Decimal("1000.50")],
    ["PŚP 2", date(2022, 5, 16), date(2022, 4, 30), Decimal("-2500.25"), None],
]
HEADERS = [
    ["Nr PŚP", "Data wystawienia", "Okres do", "Wartość netto w okresie [zł]", "Bez waloryzacji"],
    ["Akto Nr.", "Akto data", "Laikotarpio pabaiga", "Laikotarpio suma be PVM", "Neindeksuojama"],
]


def imported(by, contract, *rows, amount="Kwota netto za okres", more="", **answers):
    text = "\n".join([f"Nr;Data;Okres do;{amount}{more}", *rows])
    return run_import("certificates", text.encode(), by=by, target=contract, answers=answers)


def test_certificates_import_however_they_were_saved(officer, works):
    for way in saved_ways(SAMPLE, headers=HEADERS):
        way.run_import("certificates", by=officer, target=works)
        rows = Certificate.objects.order_by("number")
        found = rows.values_list("number", "dated_on", "period_ends_on", "amount", "excluded")
        assert list(found) == [(*row[:4], row[4] or 0) for row in SAMPLE[1:]], way
        rows.delete()


@pytest.mark.parametrize(
    ("heading", "cell", "why"),
    [
        ("Wartość netto (narastająco)", "10", "running total"),
        ("Vertė be PVM, nuo statybos pradžios", "10", "running total"),
        ("Wartość (brutto)", "10", "includes VAT"),
        ("Wartość brutto", "10", "includes VAT"),
        ("Wartość robót narastająco", "10", "running total"),
        ("Kwota netto za okres (EUR)", "10", "is not in PLN"),
        ("Kwota netto za okres", "10 €", "is not in PLN"),
    ],
)
def test_an_amount_of_another_sort_is_refused(officer, works, heading, cell, why):
    with pytest.raises(TableError, match=why):
        imported(officer, works, f"1;2022-04-15;2022-03-31;{cell}", amount=heading)
    assert not Certificate.objects.exists()


@pytest.mark.parametrize("heading", ["Kwota", "Wartość netto", "Wartość robót w okresie"])
def test_a_heading_that_leaves_it_open_is_asked_about(officer, works, heading):
    row = "1;2022-04-15;2022-03-31;10"
    with pytest.raises(NeedsAnswers, match="What does the column"):
        imported(officer, works, row, amount=heading)
    with pytest.raises(TableError, match="own amount"):
        imported(officer, works, row, amount=heading, **{"amount-holds": "cumulative"})
    assert (
        imported(officer, works, row, amount=heading, **{"amount-holds": "period-net"}).added == 1
    )


def test_the_page_asks_that_question_and_imports_on_its_answer(client, officer, works):
    client.force_login(officer)
    file = SimpleUploadedFile("a.csv", b"Nr;Data;Okres do;Kwota\n1;2022-04-15;2022-03-31;10\n")
    page = client.post(f"/imports/new/certificates/?target={works.pk}", {"file": file}, follow=True)
    assert "What does the column" in page.text
    url, form = Import.objects.get().get_absolute_url(), page.context["form"]
    [name] = [name for name, key in form.keys.items() if key == "amount-holds"]
    for change in ({name: "period-net"}, {"confirm": ""}):
        shown = {field.name: field.value() or "" for field in client.get(url).context["form"]}
        client.post(url, shown | change)
    assert Certificate.objects.get().amount == 10


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("1;2022-04-15;2022-03-31;10;PLN", "same record"),
        ("2;2022-05-15;2022-04-30;10;EUR", "is not in PLN"),
        ("2;2022-05-15;2022-06-30;10;", "later month"),
        ("2022-02;2022-03-15;2022-02-28;99;", "other values"),
    ],
)
def test_one_bad_row_stops_the_file(officer, works, row, why):
    certify(officer, works, "2022-02")
    with pytest.raises(TableError, match=why):
        imported(officer, works, "1;2022-04-15;2022-03-31;10;PLN", row, more=";Waluta")
    assert Certificate.objects.count() == 1


def test_rows_of_one_number_are_its_bills(officer):
    works = make_works(officer, groups=GROUPS)
    rows = ["1;2022-04-15;2022-03-31;30;wages", "1;2022-04-15;2022-03-31;12;"]
    assert imported(officer, works, *rows, more=";Grupa").added == 1
    assert imported(officer, works, *rows, more=";Grupa").already_there == 1
    assert Certificate.objects.get().certified == (bill("12"), bill("30", group="Wages"))
    with pytest.raises(TableError, match="another date"):
        imported(officer, works, *rows, "1;2022-04-16;2022-03-31;5;Materials", more=";Grupa")
    with pytest.raises(NeedsAnswers, match="Group"):
        imported(officer, works, "2;2022-04-15;2022-03-31;30")


def test_the_list_exports_what_imports_again(client, officer, works):
    certify(officer, works, "2022-03", bill("1000.50", "0.50"))
    client.force_login(officer)
    file = body(client.get("/indexation/certificates/?export=xlsx"))
    assert run_import("certificates", file, by=officer, target=works).already_there == 1


def test_the_summary_says_when_nothing_is_left_out_of_indexation(officer, works):
    row = "1;2022-04-15;2022-03-31;10;4"
    assert "all of it is" in str(imported(officer, works, row, more=";Unknown heading"))
    assert imported(officer, works, "2" + row, more=";Bez waloryzacji").notes == []


def test_an_amount_with_vat_is_not_offered_beside_a_column_that_may_serve(officer, works):
    row = "1;2022-04-15;2022-03-31;12,30;10"
    with pytest.raises(NeedsAnswers, match=r"includes VAT.*Which column") as caught:
        imported(officer, works, row, amount="Wartość brutto", more=";Przerób")
    assert list(caught.value.questions[0].choices.values()) == ["Nr", "Data", "Okres do", "Przerób"]
