"""An account stays its owner's."""

import re
from datetime import timedelta
from importlib import import_module

import pytest
import time_machine
from django.apps import apps
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import AbstractBaseUser
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from core import people
from core.accounts.tokens import revoke_token
from core.alerts.selectors import subscription_of
from core.api.models import Token
from core.models import Role, User
from tests.support.accounts import (
    CHOSEN,
    NEW_PASSWORD,
    add,
    change_settings,
    edit,
    follow_reset,
    fresh,
    invitation_part,
    is_in,
    link_in,
    sent_mail,
    sign_in,
)
from tests.support.api import api_client, token_for
from tests.support.forms import Tab, signed_in, text_of
from tests.support.people import PASSWORD
from tests.support.racing import while_uncommitted


def test_an_administrator_cannot_set_a_colleagues_password(administrator, approver):
    edit(administrator, approver, new_password=NEW_PASSWORD)
    approver.set_password(NEW_PASSWORD)
    with pytest.raises(PermissionDenied):
        people.save_colleague(user=approver, changed=["password"], by=administrator)
    assert invitation_part(administrator, approver, "link") is None
    assert fresh(approver).check_password(PASSWORD)


def test_a_new_address_resets_nothing_until_its_owner_accepts_it(client, administrator, approver):
    edit(administrator, approver, email="other@example.org")
    client.post(reverse("account_reset_password"), {"email": "other@example.org"})
    assert mail.outbox == []
    assert [message.to for message in sent_mail()] == [["approver@example.org"]]

    tab = Tab(signed_in(approver), "/", having="address")
    edit(administrator, approver, email="new@example.org")
    tab.send(answer="accept")
    assert fresh(approver).email == "approver@example.org"
    sent_mail()
    Tab(signed_in(approver), "/", having="address").send(answer="accept")
    assert fresh(approver).email == "new@example.org"
    assert {message.to[0] for message in sent_mail()} == {"approver@example.org", "new@example.org"}


def test_the_owner_may_keep_their_address(administrator, approver):
    edit(administrator, approver, email="other@example.org")
    Tab(signed_in(approver), "/", having="address").send(answer="decline")
    assert (fresh(approver).email, fresh(approver).offered_email) == (approver.email, "")


def by_change(user, administrator, monkeypatch):
    client = signed_in(user)
    client.post(reverse("account_change_password"), {"oldpassword": PASSWORD} | CHOSEN)
    assert is_in(client)


def by_reset(user, administrator, monkeypatch):
    Client().post(reverse("account_reset_password"), {"email": user.email})
    assert is_in(follow_reset(link_in(mail.outbox[0].body)))


def by_command(user, administrator, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW_PASSWORD)
    call_command("changepassword", user.username)


def by_leaving_and_returning(user, administrator, monkeypatch):
    edit(administrator, user, is_active=None)
    edit(administrator, user, is_active="on")
    assert fresh(user).is_active


@pytest.mark.parametrize("end", [by_change, by_reset, by_command, by_leaving_and_returning])
def test_tokens_sessions_and_the_calendar_address_end(
    client, approver, administrator, monkeypatch, end
):
    program, session = api_client(approver), signed_in(approver)
    colleagues_program, feed = api_client(administrator), subscription_of(approver).calendar_url
    assert client.get(feed).status_code == 200
    end(approver, administrator, monkeypatch)
    assert program.get("/api/v1/alerts/").status_code == 401
    assert client.get(feed).status_code == 404
    assert not is_in(session)
    assert colleagues_program.get("/api/v1/alerts/").status_code == 200
    assert re.search("password of approver was changed|made active again", sent_mail()[-1].body)


@pytest.mark.django_db(transaction=True)
def test_a_token_cannot_slip_in_while_the_password_changes(approver):
    tab = Tab(signed_in(approver), reverse("tokens"), having="name")
    approver.set_password(NEW_PASSWORD)
    while_uncommitted(approver.save, lambda: tab.send(name="Kept"))
    assert not Token.objects.exists()


def test_a_stronger_hash_of_the_same_password_ends_nothing(client, officer, settings):
    program, old = api_client(officer), make_password(PASSWORD, salt="short")
    User.objects.update(password=old)
    sign_in(client, "officer")
    assert fresh(officer).password != old
    assert program.get("/api/v1/alerts/").status_code == 200


def test_sessions_opened_by_the_earlier_release_go_on(officer):
    assert officer.get_session_auth_hash() == AbstractBaseUser.get_session_auth_hash(officer)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"username": "renamed"}, "The login approver was changed to renamed."),
        ({"first_name": "<b>&"}, "The name of approver was changed from approver to <b>&."),
        ({"role": "viewer"}, "The role of approver was changed from “Approver” to “Viewer”."),
    ],
)
def test_the_owner_is_told_by_mail_and_on_the_home_page(administrator, approver, typed, said):
    edit(administrator, approver, **typed)
    [message] = sent_mail()
    assert (message.to, said in message.body) == ([approver.email], True)
    assert "· administrator" in message.body
    client = signed_in(approver)
    assert said in text_of(client.get("/"))
    assert said not in text_of(signed_in(administrator).get(reverse("account_notices")))
    client.post(reverse("account_notices_read"), {"up_to": approver.notices.get().pk})
    assert said not in text_of(client.get("/"))
    assert said in text_of(client.get(reverse("account_notices")))


def test_the_owner_is_told_of_tokens(administrator, officer):
    secret = token_for(officer)
    revoke_token(token=Token.objects.get(), by=administrator)
    made, revoked = sent_mail()
    assert "“tests” was created for officer" in made.body
    assert "“tests” of officer was revoked" in revoked.body
    assert secret not in made.body


def test_a_new_colleague_gets_in_by_a_link_that_works_once(client, administrator):
    page = add(administrator)
    newcomer = User.objects.get(username="newcomer")
    assert page.url == reverse("invitation", args=[newcomer.pk])
    replaced, link = (invitation_part(administrator, newcomer, "link") for _ in range(2))
    assert client.post(replaced, CHOSEN).status_code == 404
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        assert client.post(link, CHOSEN).status_code == 404
    assert "too common" in client.post(link, dict.fromkeys(CHOSEN, "password")).text
    client.post(link, CHOSEN)
    assert client.get(link).status_code == 404
    sign_in(client, "newcomer", NEW_PASSWORD)
    assert is_in(client)
    assert invitation_part(administrator, newcomer, "link") is None


def test_a_mistyped_address_is_corrected_and_its_invitation_ends(administrator):
    add(administrator, email="typo@example.org")
    [astray] = sent_mail()
    edit(administrator, User.objects.get(username="newcomer"), email="right@example.org")
    welcome = sent_mail()[-1]
    assert welcome.to == ["right@example.org"]
    assert not is_in(follow_reset(link_in(astray.body)))
    assert is_in(follow_reset(link_in(welcome.body)))


def test_a_first_password_only_serves_to_choose_another(client, administrator):
    add(administrator, new_password=PASSWORD)
    sign_in(client, "newcomer")
    address = reverse("account_change_password")
    assert client.get(reverse("tokens")).url == address
    client.post(address, dict.fromkeys(["oldpassword", *CHOSEN], PASSWORD))
    assert not is_in(client)
    client.post(address, {"oldpassword": PASSWORD} | CHOSEN)
    assert is_in(client)


def test_upgrading_lets_an_account_that_was_never_used_be_invited(
    client, viewer, officer, approver
):
    sign_in(client, "officer")
    token_for(approver)
    import_module("core.accounts.migrations.0002_unused_accounts").mark(apps, None)
    assert list(User.objects.filter(awaits_owner=True)) == [viewer]


def test_a_stale_form_does_not_bring_a_leaver_back(administrator, officer):
    tab = Tab(signed_in(administrator), reverse("colleague", args=[officer.pk]), having="username")
    edit(administrator, officer, is_active=None)
    assert "Nothing was saved" in tab.send(first_name="Late").text
    officer.last_name = "Later"
    people.save_colleague(user=officer, changed=["last_name"], by=administrator)
    assert (fresh(officer).is_active, fresh(officer).last_name) == (False, "Later")


def test_a_stale_form_does_not_undo_a_setting(administrator):
    tab = Tab(signed_in(administrator), reverse("organisation"), having="name")
    change_settings(administrator, requires_approval="on")
    assert "Nothing was saved" in tab.send(name="Renamed").text
    assert fresh(administrator).organisation.requires_approval


def test_a_stale_profile_does_not_undo_a_name(administrator, approver):
    tab = Tab(signed_in(approver), reverse("profile"), having="first_name")
    edit(administrator, approver, last_name="Corrected")
    assert "Nothing was saved" in tab.send(first_name="Own").text


@pytest.mark.django_db(transaction=True)
def test_a_profile_saved_during_a_dismissal_writes_back_neither_role_nor_state(approver):
    client = signed_in(approver)
    while_uncommitted(
        lambda: User.objects.update(role=Role.VIEWER, is_active=False),
        lambda: client.post(reverse("profile"), {"first_name": "Own"}),
    )
    assert (fresh(approver).role, fresh(approver).is_active) == (Role.VIEWER, False)


@pytest.mark.django_db(transaction=True)
def test_one_login_added_twice_at_once_is_refused_beside_its_field(administrator, outsider):
    tab = Tab(signed_in(outsider), reverse("add-colleague"), having="username")
    twin = User(organisation=administrator.organisation, username="Twin")
    page = while_uncommitted(
        lambda: people.save_colleague(user=twin, changed=[], by=administrator),
        lambda: tab.send(username="twin", email="twin@example.org"),
    )
    assert "already exists" in page.context["form"].errors["username"][0]
    twin = User(organisation=outsider.organisation, username="TWIN")
    with pytest.raises(ValidationError, match="already exists"):
        people.save_colleague(user=twin, changed=[], by=outsider)
