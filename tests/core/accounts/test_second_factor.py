import io
from datetime import timedelta

import pytest
import time_machine
from allauth.mfa.utils import is_mfa_enabled
from django.core import mail
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from core.api.models import Token
from core.approvals.models import Proposal
from core.approvals.services import approve
from core.models import Organisation, Role
from tests.support.accounts import (
    NEW_PASSWORD,
    at_the_code,
    change_settings,
    follow_reset,
    fresh,
    give_second_factor,
    is_in,
    link_in,
    one_time_code,
    sent_mail,
    sign_in,
)
from tests.support.api import api_client, token_for
from tests.support.forms import Tab, signed_in
from tests.support.people import make_user
from tests.support.racing import while_uncommitted


def give(client, code):
    return client.post(reverse("mfa_authenticate"), {"code": code})


def guess(user, times):
    """Each time with the right password, from a new address, and in a process with a new cache."""
    for number in range(times):
        cache.clear()
        give(at_the_code(user, REMOTE_ADDR=f"192.0.2.{number}"), "wrong")


def gets_in(user, code=None):
    give(client := at_the_code(user), code or one_time_code())
    return is_in(client)


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def test_five_wrong_codes_pause_the_account_and_its_recovery_codes(officer, viewer):
    recovery_codes = give_second_factor(officer)
    give_second_factor(viewer)
    guess(officer, 5)
    assert "Try again in 15 min" in give(at_the_code(officer), one_time_code()).text
    assert not gets_in(officer, recovery_codes[0])
    assert gets_in(viewer)
    assert "paused after five wrong ones" in str(officer.notices.first())
    with later(minutes=16):
        assert gets_in(officer, recovery_codes[0])
    assert "recovery code of officer was used" in str(officer.notices.first())


def test_a_right_code_clears_the_count(officer):
    recovery_codes = give_second_factor(officer)
    for code in recovery_codes[:2]:
        guess(officer, 4)
        assert gets_in(officer, code)


def test_each_pause_is_twice_the_last(officer):
    give_second_factor(officer)
    guess(officer, 5)
    with later(minutes=16):
        guess(officer, 5)
        with later(minutes=29):
            assert not gets_in(officer)
        with later(minutes=31):
            assert gets_in(officer)


def test_a_new_password_does_not_clear_the_count(client, officer):
    give_second_factor(officer)
    guess(officer, 5)
    client.post(reverse("account_reset_password"), {"email": officer.email})
    client = follow_reset(link_in(mail.outbox[0].body))
    assert "Too many wrong codes" in give(client, one_time_code()).text


def test_reauthentication_shares_the_count(officer):
    give_second_factor(officer)
    tab = Tab(signed_in(officer), reverse("mfa_reauthenticate"), having="code")
    guess(officer, 2)
    for _ in range(3):
        tab.send(code="wrong")
    assert "Too many wrong codes" in tab.send(code=one_time_code()).text


@pytest.mark.django_db(transaction=True)
def test_guesses_sent_together_are_counted_one_by_one(officer):
    give_second_factor(officer)
    guess(officer, 4)
    first, second = at_the_code(officer), at_the_code(officer)
    page = while_uncommitted(lambda: give(first, "wrong"), lambda: give(second, one_time_code()))
    assert "Too many wrong codes" in page.text


def test_a_code_works_once_in_whichever_process(officer):
    give_second_factor(officer)
    code = one_time_code()
    assert gets_in(officer, code)
    cache.clear()
    assert not gets_in(officer, f"{code[:3]} {code[3:]}")


def test_once_required_no_page_opens_until_it_is_set_up(client, administrator, officer):
    earlier, program = signed_in(officer), api_client(officer)
    change_settings(administrator, requires_second_factor="on")
    sign_in(client, "officer")
    for address in ("/", "/admin/", reverse("tokens"), reverse("alerts:subscription")):
        assert client.get(address).url == earlier.get(address).url == reverse("mfa_activate_totp")
    client.post(reverse("tokens"), {"name": "ERP", "expires_on": timezone.localdate()})
    assert Token.objects.count() == 1
    assert program.get("/api/v1/alerts/").status_code == 200
    with pytest.raises(ValidationError, match="requires a second factor"):
        token_for(fresh(officer))

    page = client.get("/", follow=True)
    assert "requires a second factor" in page.text
    client.post(reverse("mfa_activate_totp"), {"code": one_time_code(page.context["form"].secret)})
    assert is_in(client)
    assert not is_in(earlier)
    assert token_for(fresh(officer))

    client.post(reverse("mfa_deactivate_totp"))
    assert not is_in(client)
    assert [notice.code for notice in officer.notices.filter(code__contains="factor")] == [
        "accounts.second-factor-removed",
        "accounts.second-factor-added",
    ]


def test_an_old_session_gives_its_password_again_to_set_one_up(client, officer):
    sign_in(client, "officer")
    Organisation.objects.update(requires_second_factor=True)
    with later(minutes=11):
        page = client.get("/", follow=True)
    assert (page.status_code, page.request["PATH_INFO"]) == (200, reverse("account_reauthenticate"))


@pytest.mark.parametrize("has_one", [True, False])
def test_a_password_reset_does_not_get_round_it(client, officer, has_one):
    Organisation.objects.update(requires_second_factor=True)
    if has_one:
        give_second_factor(officer)
    client.post(reverse("account_reset_password"), {"email": officer.email})
    client = follow_reset(link_in(mail.outbox[0].body))
    assert fresh(officer).check_password(NEW_PASSWORD)
    assert not is_in(client)


def report(user):
    at_the_code(user).post(reverse("account_lost_device"))


def decide(by, user, answer="confirm"):
    address = reverse("colleague-lost-device", args=[user.pk])
    return signed_in(fresh(by)).post(address, {"answer": answer})


def test_a_lost_device_takes_the_owners_password_and_an_administrator(administrator, approver):
    give_second_factor(approver)
    on_the_device = signed_in(approver)
    Client().post(reverse("account_lost_device"))
    decide(administrator, approver)
    assert is_mfa_enabled(approver)

    report(approver)
    assert "approver has reported a lost device" in signed_in(administrator).get("/").text
    assert is_mfa_enabled(approver)
    decide(administrator, approver)
    sign_in(client := Client(), "approver")
    assert is_in(client)
    assert not is_in(on_the_device)
    assert "The second factor of approver was removed" in sent_mail()[-1].body


@pytest.mark.parametrize("end", ["refused", "found", "lapsed"])
def test_a_report_ends(administrator, approver, end):
    give_second_factor(approver)
    report(approver)
    if end == "refused":
        decide(administrator, approver, "refuse")
    if end == "found":
        gets_in(approver)
    with later(days=4 if end == "lapsed" else 0):
        decide(administrator, approver)
    assert is_mfa_enabled(approver)


def test_under_two_people_a_third_one_approves_the_removal(administrator, approver, organisation):
    third = make_user(Role.APPROVER, organisation)
    Organisation.objects.update(requires_two_people=True)
    give_second_factor(approver)
    report(approver)
    decide(administrator, approver)
    assert is_mfa_enabled(approver)
    approve(proposal=Proposal.objects.get(), by=third)
    assert not is_mfa_enabled(approver)


def test_the_only_administrator_comes_back_through_the_server(administrator):
    give_second_factor(administrator)
    guess(administrator, 5)
    arguments = ("administrator", "--second-factor", "--email", "new@example.org")
    call_command("recover_account", *arguments, stdout=(out := io.StringIO()))
    assert is_in(follow_reset(link_in(out.getvalue())))
    assert fresh(administrator).email == "new@example.org"


def test_the_key_that_was_scanned_outlasts_a_reload(officer, client):
    sign_in(client, officer.username)
    address = reverse("mfa_activate_totp")
    scanned = client.get(address).context["form"].secret
    client.get(address)
    client.post(address, {"code": one_time_code(scanned)})
    assert is_mfa_enabled(officer)
    client.post(reverse("mfa_deactivate_totp"))
    assert client.get(address).context["form"].secret != scanned
