import pytest
from django.core.exceptions import ValidationError

from contracts import selectors
from contracts.importers.records import OrderImporter, RateImporter
from contracts.models import Rate
from core.approvals import services as approvals
from core.approvals.models import Proposal
from core.imports import processing, services
from tests.support.contracts import amend, make_contract, make_order
from tests.support.prices import approve_waiting, call, require, upload

RATES = "code,name,rate\nN,Night shift,17.25"
MOVED = "reference,code,quantity,date\nO-1,A,1,2022-02-01"


@pytest.fixture
def contract(organisation, officer):
    contract = make_contract(officer, {"A": "100", "B": "50"})
    amend(officer, contract, "2022-01-01", {"A": "110"})
    make_order(officer, contract, "2021-09-01", reference="O-1")
    require(organisation, "two_people")
    return contract


def is_imported(file):
    file.refresh_from_db()
    assert Rate.objects.filter(item__code="N").exists() == (file.state == "done")
    return file.state == "done"


def test_the_second_person_sees_the_preview_and_approves(client, approver, administrator, contract):
    file = upload(administrator, "rates", RATES, contract)
    client.force_login(administrator)
    assert "Ask for approval" in client.get(file.get_absolute_url()).text
    form = client.get(file.get_absolute_url()).context["form"]
    untouched = {field.name: field.initial for field in form}
    page = client.post(file.get_absolute_url(), untouched | {"confirm": ""}).url
    with pytest.raises(ValidationError, match="another person must approve"):
        approvals.approve(proposal=Proposal.objects.get(), by=administrator)
    client.force_login(approver)
    assert page in client.get(file.get_absolute_url()).text
    assert all(cell in client.get(page).text for cell in ("Night shift", "17.25"))
    assert not is_imported(file)
    approve_waiting(approver)
    assert is_imported(file)


def test_a_waiting_file_cannot_be_read_another_way(officer, approver, contract):
    file = upload(officer, "rates", RATES, contract)
    assert call(officer, "get", f"imports/{file.pk}").json()["needs_second_person"]
    assert call(officer, "post", f"imports/{file.pk}/confirm").status_code == 202
    answers = {"answers": {"decimal": "comma"}}
    assert call(officer, "post", f"imports/{file.pk}/answers", answers).status_code == 400
    approvals.reject(proposal=Proposal.objects.get(), reason="Wrong list", by=approver)
    assert not is_imported(file)
    assert call(officer, "delete", f"imports/{file.pk}").status_code == 204


def test_a_file_checked_before_the_setting_was_turned_on_waits_too(organisation, officer):
    file = upload(officer, "rates", RATES, make_contract(officer))
    require(organisation, "two_people")
    assert call(officer, "post", f"imports/{file.pk}/confirm").status_code == 202
    assert not is_imported(file)


def test_a_file_that_no_longer_fits_is_not_approved(officer, approver, contract):
    file = upload(officer, "rates", RATES, contract)
    call(officer, "post", f"imports/{file.pk}/confirm")
    contract.items.filter(code="B").update(code="N")
    with pytest.raises(ValidationError, match="that is the code of"):
        approve_waiting(approver)
    assert Proposal.objects.get().is_waiting


def test_a_big_file_is_imported_in_the_background_once_approved(
    monkeypatch, officer, approver, contract
):
    monkeypatch.setattr(RateImporter, "quick_bytes", 0)
    file = upload(officer, "rates", RATES, contract)
    processing.work_in_background(import_id=file.pk)
    assert call(officer, "post", f"imports/{file.pk}/confirm").status_code == 202
    processing.work_in_background(import_id=file.pk)
    assert not is_imported(file)
    approve_waiting(approver)
    processing.work_in_background(import_id=file.pk)
    assert is_imported(file)


def test_a_big_file_whose_rows_turn_out_to_reprice_is_proposed(
    monkeypatch, officer, approver, contract
):
    monkeypatch.setattr(OrderImporter, "quick_bytes", 0)
    file = upload(officer, "orders", MOVED, contract)
    processing.work_in_background(import_id=file.pk)
    services.confirm(upload=file, by=officer)
    processing.work_in_background(import_id=file.pk)
    assert selectors.priced(contract.orders.all()).get().rate == 100
    approve_waiting(approver)
    processing.work_in_background(import_id=file.pk)
    assert selectors.priced(contract.orders.all()).get().rate == 110


@pytest.mark.parametrize(
    ("kind", "text", "line"),
    [
        (
            "rates",
            "code,name,rate\nB,Item B,500",
            ("B. Item B, Rate without VAT", "50.00 EUR", "500.00 EUR"),
        ),
        (
            "rates",
            "code,name,rate,starts_on\nB,Item B,55,2023-01-01",
            ("B. Item B, Rate without VAT", "50.00 EUR", "55.00 EUR"),
        ),
        ("orders", MOVED, ("O-1, Rate without VAT", "100.00 EUR", "110.00 EUR")),
    ],
)
def test_the_second_person_sees_what_a_file_replaces(officer, approver, contract, kind, text, line):
    file = upload(officer, kind, text, contract)
    call(officer, "post", f"imports/{file.pk}/confirm")
    assert (f"{contract}: {line[0]}", *line[1:]) in approve_waiting(approver)


def test_a_file_is_not_approved_once_what_it_replaces_has_changed(officer, approver, contract):
    file = upload(officer, "rates", "code,name,rate\nB,Item B,55", contract)
    call(officer, "post", f"imports/{file.pk}/confirm")
    Rate.objects.filter(item__code="B").update(amount=60)
    with pytest.raises(ValidationError, match="has changed since"):
        approve_waiting(approver)


def test_a_list_of_replacements_says_where_it_is_cut_short(
    monkeypatch, officer, approver, contract
):
    monkeypatch.setattr("core.approvals.replacements.MOST_LINES", 1)
    text = "code,name,rate,starts_on\nB,Item B,55,2023-01-01\nB,Item B,56,2024-01-01"
    call(officer, "post", f"imports/{upload(officer, 'rates', text, contract).pk}/confirm")
    shown = approve_waiting(approver)
    assert [line[2] for line in shown if line[1]] == ["55.00 EUR", "1 Jan 2023"]
    assert shown[-1] == ("Further changes, not listed here", "", "1")
