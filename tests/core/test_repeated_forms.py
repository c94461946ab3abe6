"""A form that is sent twice, and two people who create the same thing at once."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import httpx
import pytest
from django.contrib.messages import get_messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from contracts import services
from contracts.models import Attachment, Order, Party
from core.submissions.models import Receipt
from core.views import tokens
from lending.models import Facility
from series.models import Series
from tests.support.api import token_for
from tests.support.contracts import make_contract
from tests.support.forms import Tab, signed_in, text_of
from tests.support.lending import make_facility
from tests.support.racing import while_uncommitted

REPEAT = "This form had been sent already, so nothing was done a second time."


def told(response):
    return [str(message) for message in get_messages(response.wsgi_request)]


@pytest.fixture
def contract(officer):
    return make_contract(officer)


@pytest.fixture
def order_form(officer, contract):
    page = reverse("contracts:new_order", args=[contract.pk])
    return Tab(signed_in(officer), page, having="quantity")


def test_a_repeat_lands_where_the_first_did_and_says_what_it_said(order_form, officer):
    first = order_form.send(quantity="2")
    second = order_form.send(signed_in(officer), quantity="2", another="")
    assert second.url == first.url == Order.objects.get().get_absolute_url()
    assert told(second) == ["Saved.", REPEAT]


def test_two_equal_orders_from_two_forms_are_two_orders(order_form):
    order_form.send(quantity="2")
    Tab(order_form.client, order_form.address, having="quantity").send(quantity="2")
    assert Order.objects.count() == 2


def test_going_back_to_send_other_values_saves_them_and_warns_of_the_first(order_form):
    order_form.send(quantity="2")
    second = order_form.send(quantity="3")
    assert sorted(Order.objects.values_list("quantity", flat=True)) == [2, 3]
    assert "the first one still stands" in told(second)[-1]


def test_going_back_to_edit_more_needs_no_warning(officer, contract):
    form = Tab(signed_in(officer), reverse("contracts:edit", args=[contract.pk]), having="title")
    form.send(title="Windows")
    assert set(told(form.send(title="Windows", notes="In May"))) == {"Saved."}


def test_a_refused_form_can_be_corrected_and_sent_again(order_form):
    assert order_form.send(quantity="some").status_code == 200
    assert told(order_form.send(quantity="2")) == ["Saved."]
    assert Order.objects.count() == 1


def test_a_refused_button_can_be_pressed_again(officer, monkeypatch):
    def refuse(**_):
        raise ValidationError("Not now.")

    token_for(officer)
    token = officer.tokens.get()
    action = reverse("revoke-token", args=[token.pk])
    button = Tab(signed_in(officer), reverse("tokens"), action=action)
    with monkeypatch.context() as patch:
        patch.setattr(tokens, "revoke_token", refuse)
        assert told(button.send()) == ["Not now."]
    assert REPEAT not in told(button.send())
    assert not officer.tokens.get().is_valid
    assert REPEAT in told(button.send())


def test_a_fault_saves_nothing_and_leaves_the_form_free(order_form, monkeypatch):
    order_form.client.raise_request_exception = False
    with monkeypatch.context() as patch:
        patch.setattr("core.pages.redirect", lambda _: 1 / 0)
        assert order_form.send(quantity="2").status_code == 500
    assert told(order_form.send(quantity="2")) == ["Saved."]
    assert Order.objects.count() == 1


def test_an_upload_is_stored_once_and_another_file_is_no_repeat(officer, contract):
    form = Tab(signed_in(officer), reverse("contracts:attach", args=[contract.pk]), having="file")
    for content in (b"first", b"first", b"other"):
        form.send(file=SimpleUploadedFile("scan.txt", content))
    assert sorted(row.file.read() for row in Attachment.objects.all()) == [b"first", b"other"]


def test_the_admin_adds_once(officer):
    form = Tab(signed_in(officer), reverse("admin:contracts_party_add"), having="name")
    assert form.send(name="Made-up", _save="").url == form.send(name="Made-up", _save="").url
    assert Party.objects.count() == 1


def test_so_does_its_popup(officer):
    page = reverse("admin:contracts_party_add", query={"_popup": 1})
    form = Tab(signed_in(officer), page, having="name")
    assert form.send(name="Made-up").status_code == 200
    assert told(form.send(name="Made-up")) == [REPEAT]
    assert Party.objects.count() == 1


def test_a_page_that_shows_a_secret_once_makes_one(officer):
    form = Tab(signed_in(officer), reverse("tokens"), having="name")
    assert "rb_" in form.send(name="ERP").text
    again = form.send(name="ERP")
    assert (again.url, officer.tokens.count()) == (reverse("tokens"), 1)
    assert "cannot be shown again" in told(again)[0]


def confirmation(form, **typed):
    """The preview's button, and the form as the preview leaves it."""
    form.show(form.send(**typed))
    return {"confirm": form.page.xpath("//button[@name='confirm']/@value")[0]}


@pytest.fixture
def facility_form(officer):
    agreement = make_facility(officer).agreement
    page = reverse("admin:lending_agreement_facility", args=[agreement.pk])
    return Tab(signed_in(officer), page, having="amount")


def test_a_previewed_facility_is_opened_once(facility_form):
    days = {"in_force_on": "2024-01-10", "last_granting_on": "2025-01-10"}
    terms = {"product": "credit-limit", "amount": "7000", "fixed_percent": "6"}
    button = confirmation(facility_form, maturity_on="2025-01-10", **days, **terms)
    before = Facility.objects.count()
    assert facility_form.send(**button).url == facility_form.send(**button).url
    assert Facility.objects.count() == before + 1


def test_going_back_to_confirm_another_payment_is_not_swallowed(officer):
    facility = make_facility(officer)
    page = reverse("admin:lending_facility_action", args=[facility.pk, "payment"])
    form = Tab(signed_in(officer), page, having="amount")
    for amount in ("100", "200"):
        button = confirmation(form, amount=amount)
        assert form.send(**button).url == form.send(**button).url
    assert sorted(facility.events.values_list("amount", flat=True)) == [100, 200]


def test_a_program_that_sends_no_key_makes_an_order_each_time(order_form):
    for _ in range(2):
        order_form.send(quantity="2", form_key=None)
    assert Order.objects.count() == 2


def test_a_key_is_its_sender_s_own(order_form, approver):
    order_form.send(quantity="2")
    assert told(order_form.send(signed_in(approver), quantity="2")) == ["Saved."]


def test_old_receipts_are_dropped(order_form):
    order_form.send(quantity="2")
    Receipt.objects.update(sent_at=timezone.now() - timedelta(days=31))
    order_form.send(quantity="3")
    assert Receipt.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_a_repeat_waits_for_a_first_that_is_still_running(order_form, officer):
    other, answers = signed_in(officer), []
    second = while_uncommitted(
        lambda: answers.append(order_form.send(quantity="2")),
        lambda: order_form.send(other, quantity="2"),
    )
    assert second.url == answers[0].url == Order.objects.get().get_absolute_url()


def test_two_servers_make_one_order(processes, order_form):
    servers, together = [processes.serve().url for _ in range(2)] * 2, threading.Barrier(4)
    cookies = {name: cookie.value for name, cookie in order_form.client.cookies.items()}

    def send(server):
        with httpx.Client(base_url=server, cookies=cookies, trust_env=False, timeout=60) as web:
            together.wait()
            values = order_form.values | {"quantity": "2"}
            return web.post(order_form.target, data=values).headers["Location"]

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(send, servers)) == {Order.objects.get().get_absolute_url()}


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("guards", [{}, {"form_key": None, "form_began_with": None}])
def test_the_loser_of_a_race_for_a_code_is_told_beside_what_was_typed(officer, guards):
    form = Tab(signed_in(officer), reverse("admin:series_series_add"), having="code")
    typed = {"code": "steel", "name": "Mine", "kind": "index", "frequency": "monthly"}
    refused = while_uncommitted(
        lambda: Series.objects.create(**typed | {"name": "A"}, organisation=officer.organisation),
        lambda: form.send(**typed, **guards),
    )
    assert refused.context["adminform"].form.errors
    assert refused.context["adminform"].form["name"].value() == "Mine"
    assert Series.objects.get(code="steel").name == "A"


def test_a_duplicate_that_no_check_foresees_gets_a_clear_page(order_form, officer, monkeypatch):
    def duplicate(**_):
        type(officer.organisation).objects.create(name=officer.organisation.name)

    monkeypatch.setattr(services, "record_order", duplicate)
    refused = order_form.send(quantity="2")
    assert refused.status_code == 409
    assert "Nothing was saved." in text_of(refused)
