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
    change_settings,
    edit,
    fresh,
    give_second_factor,
    invitation_part,
)
from tests.support.api import token_for
from tests.support.forms import signed_in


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
