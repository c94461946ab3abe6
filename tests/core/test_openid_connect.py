"""Sign-in through an OpenID Connect provider on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
from django.contrib.auth import get_user
from django.urls import reverse

from core.models import Organisation, User
from tests.support.accounts import add, edit, fresh, give_second_factor, is_in, one_time_code
from tests.support.people import PASSWORD


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url
        replies = {
            "/.well-known/openid-configuration": {
                "issuer": url,
                "authorization_endpoint": f"{url}/authorize",
                "token_endpoint": f"{url}/token",
                "userinfo_endpoint": f"{url}/userinfo",
            },
            "/token": {"access_token": "granted", "token_type": "Bearer"},
            "/userinfo": self.server.claims,
        }
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(replies[self.path]).encode())

    do_POST = do_GET

    def log_message(self, *args):
        pass


@pytest.fixture
def sign_in_as(client, settings, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        app = {"provider_id": "sso", "name": "SSO", "client_id": "ratebook", "secret": "shh"}
        settings.SOCIALACCOUNT_PROVIDERS = {
            "openid_connect": {"APPS": [app | {"settings": {"server_url": server.url}}]}
        }

        def sign_in(email, verified):
            server.claims = {"sub": "1", "email": email, "email_verified": verified}
            assert "/accounts/oidc/sso/login/" in client.get("/accounts/login/").text
            asked = urlsplit(client.post("/accounts/oidc/sso/login/").url)
            answer = {"code": "granted", "state": parse_qs(asked.query)["state"][0]}
            return client.get("/accounts/oidc/sso/login/callback/", answer, follow=True)

        yield sign_in
        server.shutdown()


def test_a_verified_address_signs_its_user_in(client, sign_in_as, officer):
    sign_in_as(officer.email.upper(), verified=True)
    assert get_user(client) == officer


@pytest.mark.parametrize(
    ("email", "verified"), [("officer@example.org", False), ("stranger@example.org", True)]
)
def test_anyone_else_is_turned_away(client, sign_in_as, officer, email, verified):
    assert "No account here matches" in sign_in_as(email, verified).text
    assert get_user(client).is_anonymous
    assert list(User.objects.all()) == [officer]


def test_an_administrator_cannot_point_a_colleagues_account_at_their_own_identity(
    client, sign_in_as, administrator, approver
):
    edit(administrator, approver, email="mine@example.org")
    assert "No account here matches" in sign_in_as("mine@example.org", verified=True).text
    assert get_user(client).is_anonymous


def test_a_link_to_the_provider_ends_with_the_address(client, sign_in_as, administrator):
    sign_in_as(administrator.email, verified=True)
    assert "Single sign-on was linked" in str(administrator.notices.get())
    client.logout()
    edit(administrator, administrator, email="moved@example.org")
    assert "No account here matches" in sign_in_as(administrator.email, verified=True).text


def test_the_provider_does_not_stand_in_for_the_second_factor(client, sign_in_as, officer):
    give_second_factor(officer)
    assert sign_in_as(officer.email, verified=True).request["PATH_INFO"] == reverse(
        "mfa_authenticate"
    )
    assert not is_in(client)


def test_a_required_second_factor_is_set_up_without_a_password(client, sign_in_as, officer):
    Organisation.objects.update(requires_second_factor=True)
    page = sign_in_as(officer.email, verified=True)
    assert not is_in(client)
    client.post(reverse("mfa_activate_totp"), {"code": one_time_code(page.context["form"].secret)})
    assert is_in(client)


def test_a_new_colleague_who_comes_through_the_provider_loses_the_first_password(
    client, sign_in_as, administrator
):
    add(administrator, new_password=PASSWORD)
    sign_in_as("newcomer@example.org", verified=True)
    assert is_in(client)
    assert not fresh(get_user(client)).check_password(PASSWORD)
