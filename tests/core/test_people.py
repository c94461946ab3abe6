import io
import re

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from core.models import Organisation, Role, User
from tests.support.people import PASSWORD, make_user


def create(name, email):
    call_command("create_organisation", name, email, stdout=(out := io.StringIO()))
    return re.search(r"Password: +(\S+)", out.getvalue())[1]


def details(user, **changes):
    fields = {"username": user.username, "email": user.email, "role": user.role, "is_active": "on"}
    return {name: value for name, value in (fields | changes).items() if value is not None}


def test_one_command_starts_an_installation(transactional_db, client):
    password = create("City works", "head@example.org")
    client.post(reverse("account_login"), {"login": "head@example.org", "password": password})
    assert client.get(reverse("colleagues")).status_code == 200


def test_only_the_first_administrator_runs_the_site(transactional_db):
    create("First", "first@example.org")
    create("Second", "second@example.org")
    assert [user.username for user in User.objects.filter(is_superuser=True)] == [
        "first@example.org"
    ]


def test_a_bad_address_leaves_no_organisation_behind(transactional_db):
    with pytest.raises(CommandError, match="email"):
        create("City works", "no-address")
    assert not Organisation.objects.exists()


def test_an_administrator_adds_a_colleague(client, administrator):
    client.force_login(administrator)
    form = {"username": "buyer", "email": "b@example.org", "role": "approver", "is_active": "on"}
    client.post(reverse("add-colleague"), form | {"new_password": PASSWORD})
    added = User.objects.get(username="buyer")
    assert (added.organisation, added.role) == (administrator.organisation, Role.APPROVER)
    assert added.check_password(PASSWORD)


def test_a_login_that_differs_only_in_case_is_refused(client, administrator, officer):
    client.force_login(administrator)
    page = client.post(reverse("add-colleague"), details(officer, username="OFFICER"))
    assert list(page.context["form"].errors) == ["username"]
    assert "already exists" in page.context["form"].errors["username"][0]


@pytest.mark.parametrize("change", [{"role": "officer"}, {"is_active": None}])
def test_the_last_administrator_cannot_step_down(client, administrator, change):
    client.force_login(administrator)
    url = reverse("colleague", args=[administrator.pk])
    page = client.post(url, details(administrator, **change))
    assert "at least one active administrator" in page.text
    administrator.refresh_from_db()
    assert administrator.is_administrator


def test_an_administrator_cannot_take_over_the_site(client, administrator, site_administrator):
    client.force_login(administrator)
    url = reverse("colleague", args=[site_administrator.pk])
    page = client.post(url, details(site_administrator, new_password="another long password"))
    assert page.status_code == 403
    site_administrator.refresh_from_db()
    assert site_administrator.check_password(PASSWORD)


def test_a_colleague_who_left_is_signed_out(client, organisation):
    leaver = make_user(organisation=organisation)
    client.force_login(leaver)
    User.objects.filter(pk=leaver.pk).update(is_active=False)
    assert client.get("/").url.startswith(reverse("account_login"))


def test_a_users_language_outranks_the_browsers(client, officer):
    client.force_login(officer)
    client.post(reverse("language"), {"language": "pl"})
    client.cookies.pop("django_language")
    assert '<html lang="pl"' in client.get("/", headers={"Accept-Language": "lt"}).text
