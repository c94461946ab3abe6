"""What the log keeps of accounts."""

import json

from django.test import Client
from django.urls import reverse

from core.alerts.selectors import subscription_of
from core.api.models import Token
from core.models import Event, User
from tests.support.accounts import (
    CHOSEN,
    NEW_PASSWORD,
    SECRET,
    add,
    at_the_code,
    change_settings,
    edit,
    fresh,
    give_second_factor,
    invitation_part,
)
from tests.support.api import token_for
from tests.support.forms import signed_in, text_of
from tests.support.people import PASSWORD


def last_change():
    entry = Event.objects.filter(code="core.changed").first()
    return entry.by, entry.changes[0]["fields"]


def test_roles_site_administrators_and_settings_are_logged(site_administrator, officer):
    edit(site_administrator, officer, role="administrator")
    assert last_change() == (site_administrator, {"role": ["officer", "administrator"]})
    signed_in(site_administrator).post(reverse("site-administrators"), {"login": "officer"})
    assert last_change() == (site_administrator, {"is_superuser": [False, True]})
    change_settings(site_administrator, requires_two_people="on")
    assert last_change() == (site_administrator, {"requires_two_people": [False, True]})


def test_no_secret_is_logged(administrator):
    add(administrator, new_password="a first password")
    user = User.objects.get(username="newcomer")
    link = invitation_part(administrator, user, "link")
    secrets = [user.password, token_for(user), subscription_of(user).calendar_key]
    Client().post(link, CHOSEN)
    secrets += [*give_second_factor(user), SECRET, Token.objects.get().digest, link.split("/")[-2]]
    secrets += [fresh(user).password, subscription_of(user).calendar_key, NEW_PASSWORD]
    assert Event.objects.get(code="accounts.opened").by == user
    logged = json.dumps(list(Event.objects.values()), default=str).lower()
    assert [secret for secret in secrets if secret.lower() in logged] == []


def test_namesakes_are_told_apart_by_their_logins(administrator, officer):
    User.objects.update(first_name="Head", last_name="Clerk")
    edit(administrator, officer, role="approver")
    assert str(Event.objects.first()) == "Changed officer: role."
    add(administrator, first_name="Head", last_name="Clerk")
    assert str(Event.objects.first()) == "Added newcomer."
    page = text_of(signed_in(administrator).get(reverse("history:log")))
    assert "Head Clerk (officer)" in page


def test_a_new_password_and_the_tokens_it_ends_each_have_their_own_values(officer):
    token_for(officer)
    name = Token.objects.get().name
    typed = {"oldpassword": PASSWORD, **CHOSEN}
    signed_in(officer).post(reverse("account_change_password"), typed)
    changed = Event.objects.get(code="accounts.password-changed")
    revoked = Event.objects.get(code="core.token-revoked")
    assert [list(change["fields"]) for change in changed.changes] == [["password"]]
    assert [list(change["fields"]) for change in revoked.changes] == [["revoked_at"]]
    assert str(revoked) == f"The API token “{name}” of officer was revoked."


def test_an_accounts_history_has_all_that_befell_it(administrator, officer, viewer):
    token_for(officer)
    give_second_factor(officer)
    at_the_code(officer).post("/accounts/2fa/lost/")
    token_for(viewer)

    def codes(reader):
        query = {"record_type": "core.user", "record_id": officer.pk}
        table = signed_in(fresh(reader)).get(reverse("history:log"), query).context["table"]
        return [row.record.code for row in table.rows if row.record.code != "core.added"]

    told = ["accounts.device-reported-lost", "accounts.second-factor-added", "core.token-issued"]
    assert codes(administrator) == codes(officer) == told
    assert codes(viewer) == []
