import re
from datetime import timedelta

import time_machine
from django.contrib.auth import get_user
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone

from core.models import User
from tests.support.accounts import NEW_PASSWORD, one_time_code, sign_in
from tests.support.people import PASSWORD


def test_a_login_is_taken_in_any_case(client, officer):
    sign_in(client, "Officer")
    assert get_user(client) == officer


def test_nobody_signs_themselves_up(client, db):
    form = {"username": "x", "email": "x@example.org", "password1": PASSWORD, "password2": PASSWORD}
    client.post(reverse("account_signup"), form)
    assert not User.objects.exists()


def test_changing_the_password(client, officer):
    sign_in(client, "officer")
    form = {"oldpassword": PASSWORD, "password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    client.post(reverse("account_change_password"), form)
    officer.refresh_from_db()
    assert officer.check_password(NEW_PASSWORD)


def test_a_reset_link_works_once(client, officer, mailoutbox):
    cache.clear()
    client.post(reverse("account_reset_password"), {"email": officer.email})
    (message,) = mailoutbox
    link = re.search(r"http://testserver(/accounts/password/reset/key/\S+)", message.body)[1]
    assert message.body.count("testserver") == 1
    client.post(client.get(link).url, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})
    officer.refresh_from_db()
    assert officer.check_password(NEW_PASSWORD)
    client.logout()
    assert client.get(link, follow=True).context["token_fail"]


def test_five_wrong_passwords_lock_the_login_for_a_quarter_of_an_hour(client, officer, viewer):
    for login in ("officer", "OFFICER", "Officer", " officer", "officer"):
        sign_in(client, login, "wrong")
    assert sign_in(client, "officer").status_code == 429
    assert get_user(client).is_anonymous
    assert sign_in(client, "viewer").status_code == 302
    client.logout()
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        sign_in(client, "officer")
        assert get_user(client) == officer


def test_the_admin_has_no_sign_in_of_its_own(client, officer):
    client.post("/admin/login/", {"username": "officer", "password": PASSWORD})
    assert get_user(client).is_anonymous


def test_a_second_factor_is_asked_for_once_it_is_set_up(client, officer):
    cache.clear()
    sign_in(client, "officer")
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = client.get(reverse("mfa_activate_totp")).context["form"].secret
    client.post(reverse("mfa_activate_totp"), {"code": one_time_code(secret)})
    client.logout()

    assert sign_in(client, "officer").url == reverse("mfa_authenticate")
    client.post(reverse("mfa_authenticate"), {"code": "not the code"})
    assert get_user(client).is_anonymous
    client.post(reverse("mfa_authenticate"), {"code": one_time_code(secret)})
    assert get_user(client) == officer
