"""Two people open one record, and both save."""

from decimal import Decimal

import pytest
from django.contrib import admin
from django.urls import reverse

from contracts.models import Contract, Order, Party, RateItem
from core import edits
from core.forms import DayField, ScopedForm
from core.models import Role
from core.scoped_admin import ScopedInline
from tests.support.contracts import make_contract, make_order, make_party
from tests.support.forms import Tab, signed_in, text_of
from tests.support.people import make_user
from tests.support.racing import while_uncommitted

STALE = "Nothing was saved, because this record was changed after you opened the form."


def contract_form(user, contract, route="contracts:edit"):
    return Tab(signed_in(user), reverse(route, args=[contract.pk]), having="title")


@pytest.mark.parametrize("route", ["contracts:edit", "admin:contracts_contract_change"])
def test_a_stale_form_saves_nothing_and_then_keeps_both_changes(officer, approver, route):
    contract = make_contract(officer, title="Cleaning")
    mine = contract_form(officer, contract, route)
    theirs = contract_form(approver, contract).send(title="Windows", responsible=approver.pk)
    assert theirs.status_code == 302

    refused = mine.send(notes="Call in May")
    contract.refresh_from_db()
    assert (contract.title, contract.notes) == ("Windows", "")
    assert STALE in text_of(refused)
    assert "is now “Windows”." in text_of(refused)
    assert f"is now “{approver}”." in text_of(refused)

    mine.show(refused)
    assert mine.send().status_code == 302
    contract.refresh_from_db()
    assert (contract.title, contract.notes) == ("Windows", "Call in May")
    assert contract.responsible == approver


def test_where_both_typed_mine_is_kept_beside_theirs(officer, approver):
    contract = make_contract(officer)
    mine = contract_form(officer, contract)
    contract_form(approver, contract).send(title="<b>Theirs</b>")
    refused = mine.send(title="Mine")
    assert refused.context["form"].errors["title"] == [
        "This is now “<b>Theirs</b>”. Saving again replaces that with what stands here."
    ]
    assert b"<b>Theirs" not in refused.content
    mine.show(refused)
    mine.send()
    assert Contract.objects.get().title == "Mine"


def test_a_stale_form_does_not_bring_back_someone_who_left(administrator, officer):
    page = reverse("colleague", args=[officer.pk])
    mine = Tab(signed_in(administrator), page, having="role")
    other = make_user(Role.ADMINISTRATOR, administrator.organisation)
    Tab(signed_in(other), page, having="role").send(is_active=None)
    refused = mine.send(last_name="Officer")
    assert "is now not ticked." in text_of(refused)
    mine.show(refused)
    mine.send()
    officer.refresh_from_db()
    assert (officer.is_active, officer.last_name) == (False, "Officer")


def test_a_plain_form_over_a_row_is_checked(officer):
    order = make_order(officer, make_contract(officer), "2022-01-10", quantity="2")
    page = reverse("contracts:edit_order", args=[order.pk])
    mine, theirs = (Tab(signed_in(officer), page, having="quantity") for _ in "12")
    theirs.send(quantity="2.5")
    assert "Quantity is now “2.5”." in text_of(mine.send(delivered_on="2022-02-01"))
    assert Order.objects.values_list("quantity", "delivered_on").get() == (Decimal("2.5"), None)


def test_a_form_refused_for_a_typing_slip_still_notices_a_later_change(officer):
    contract = make_contract(officer)
    mine = contract_form(officer, contract)
    mine.show(mine.send(value="much"))
    Contract.objects.update(title="Windows")
    assert STALE in text_of(mine.send(value="10"))


def test_a_change_that_is_in_nobody_s_way_is_no_conflict(officer):
    contract = make_contract(officer, value="1000.50", notes="Two\nlines")
    mine = contract_form(officer, contract)
    mine.client.post(reverse("language"), {"language": "lt"})
    Contract.objects.update(title="Windows", rates_version=7)
    assert mine.send(title="Windows", vat_percent="9").status_code == 302


@pytest.mark.parametrize("field", [None, "", "{", "[]", '{"language": "xx", "fields": {"a": 1}}'])
def test_a_program_that_sends_no_usable_hidden_field_saves_as_before(officer, field):
    mine = contract_form(officer, make_contract(officer))
    Contract.objects.update(title="Windows")
    mine.send(title="Mine", form_key=None, form_began_with=field)
    assert Contract.objects.get().title == "Mine"


def test_a_new_record_s_suggestions_may_change_meanwhile(officer, time_machine):
    contract = make_contract(officer)
    time_machine.move_to("2024-03-01 21:50Z")
    mine = Tab(
        signed_in(officer), reverse("contracts:new_order", args=[contract.pk]), having="item"
    )
    time_machine.move_to("2024-03-01 22:10Z")  # past midnight in Vilnius
    mine.send(quantity="1")
    assert str(Order.objects.get().ordered_on) == "2024-03-01"


def test_a_form_can_name_the_stored_value_behind_a_suggestion(officer):
    class Release(ScopedForm):
        on = DayField()

    def form(suggested, stored, data=None):
        return edits.editing(Release(data, user=officer, initial={"on": suggested}), on=stored)

    sent = {"on": "2024-03-01", edits.FIELD: edits.began_with([form("2024-03-01", None)])}
    assert form("2024-03-02", None, sent).is_valid()
    assert not form("2024-02-20", "2024-02-20", sent).is_valid()


def test_an_inline_is_checked(officer, monkeypatch):
    class Items(ScopedInline):
        model = RateItem
        fields = ["name", "unit"]

    monkeypatch.setattr(admin.site.get_model_admin(Contract), "inlines", [Items])
    mine = contract_form(officer, make_contract(officer), "admin:contracts_contract_change")
    RateItem.objects.update(unit="day")
    assert "Unit is now “day”." in text_of(mine.send(**{"items-0-name": "Mopping"}))
    assert RateItem.objects.values_list("name", "unit").get() == ("Item A", "day")


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("route", ["contracts:edit_party", "admin:contracts_party_change"])
def test_a_change_that_commits_while_the_form_is_being_saved_is_not_lost(officer, route):
    party = make_party(officer)
    mine = Tab(signed_in(officer), reverse(route, args=[party.pk]), having="address")
    refused = while_uncommitted(
        lambda: Party.objects.update(address="Theirs"), lambda: mine.send(signatory="Director")
    )
    assert STALE in text_of(refused)
    assert Party.objects.values_list("address", "signatory").get() == ("Theirs", "")


@pytest.mark.django_db(transaction=True)
def test_so_too_for_a_plain_form(officer):
    order = make_order(officer, make_contract(officer), "2022-01-10")
    mine = Tab(signed_in(officer), reverse("contracts:edit_order", args=[order.pk]), having="item")
    refused = while_uncommitted(
        lambda: Order.objects.update(reference="Theirs"), lambda: mine.send(quantity="3")
    )
    assert STALE in text_of(refused)
    assert Order.objects.values_list("reference", "quantity").get() == ("Theirs", 1)
