import io
from datetime import timedelta

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from core.accounts.services import site
from core.approvals.models import Proposal
from core.approvals.services import approve
from core.models import Organisation, Role, User
from tests.support.accounts import edit, fresh, sent_mail, sign_in
from tests.support.forms import signed_in
from tests.support.people import make_user
from tests.support.racing import while_uncommitted

PAGE = "/site-administrators/"


def in_office():
    return list(User.objects.filter(is_superuser=True).values_list("username", flat=True))


def press(by, action="", login=""):
    return signed_in(by).post(f"{PAGE}{action}/" if action else PAGE, {"login": login}, follow=True)


def after(days):
    return time_machine.travel(timezone.now() + timedelta(days=days))


def test_handing_the_site_over(site_administrator, outsider):
    press(site_administrator, login="Outsider")
    press(outsider, "remove", "site-administrator")
    assert in_office() == ["outsider"]
    assert "no longer a site administrator" in str(site_administrator.notices.first())


def test_only_a_real_administrator_is_appointed(site_administrator, officer):
    make_user(Role.ADMINISTRATOR, Organisation.objects.create(name="Demo", is_demo=True), "demo")
    make_user(Role.ADMINISTRATOR, username="unused", awaits_owner=True)
    for login in ("officer", "demo", "unused", "nobody"):
        assert list(press(site_administrator, login=login).context["form"].errors) == ["login"]
    assert in_office() == ["site-administrator"]


def test_the_last_one_stays(site_administrator, administrator):
    for page in (
        press(site_administrator, "remove", "site-administrator"),
        edit(site_administrator, site_administrator, is_active=None),
        edit(site_administrator, site_administrator, role="viewer"),
    ):
        assert "Appoint another first" in page.text


@pytest.mark.django_db(transaction=True)
def test_two_cannot_remove_each_other(site_administrator):
    other = make_user(Role.ADMINISTRATOR, username="other", is_superuser=True)
    client = signed_in(other)
    while_uncommitted(
        lambda: site.remove(login="other", by=site_administrator),
        lambda: client.post(f"{PAGE}remove/", {"login": "site-administrator"}),
    )
    assert in_office() == ["site-administrator"]


@pytest.mark.parametrize("is_active", [True, False])
def test_another_organisation_cannot_seize_the_site(site_administrator, outsider, is_active):
    User.objects.filter(pk=site_administrator.pk).update(is_active=is_active)
    for action in ("", "remove", "refuse", "ask", "take-over"):
        assert press(outsider, action, "outsider").status_code == 403
    assert "Test buyer" not in signed_in(outsider).get(PAGE).text


def test_a_colleague_follows_one_who_has_left_after_a_week(site_administrator, administrator):
    assert press(administrator, login="administrator").status_code == 403
    press(administrator, "ask")
    assert [site_administrator.email] in [message.to for message in sent_mail()]
    with after(6):
        assert "wait a week" in press(administrator, "take-over").text
    with after(7):
        press(administrator, "take-over")
    press(administrator, "remove", "site-administrator")
    edit(administrator, site_administrator, is_active=None)
    assert (in_office(), fresh(site_administrator).is_active) == (["administrator"], False)


@pytest.mark.parametrize("answer", ["signs in", "refuses"])
def test_one_who_has_not_left_stops_it(client, site_administrator, administrator, answer):
    present = signed_in(site_administrator)
    press(administrator, "ask")
    assert "asks to become site administrator" in present.get("/").text
    if answer == "signs in":
        sign_in(client, "site-administrator")
    else:
        present.post(f"{PAGE}refuse/", {"login": "administrator"})
    with after(8):
        press(administrator, "take-over")
    assert in_office() == ["site-administrator"]


def test_the_wait_is_not_skipped_by_deactivating_them(site_administrator, administrator):
    form = {"username": "site-administrator", "email": "a@example.org", "role": "administrator"}
    signed_in(administrator).post(reverse("colleague", args=[site_administrator.pk]), form)
    press(administrator, "take-over")
    assert in_office() == ["site-administrator"]


def test_with_none_active_their_organisation_need_not_wait(site_administrator, administrator):
    User.objects.filter(pk=site_administrator.pk).update(is_active=False)
    press(administrator, "take-over")
    assert fresh(administrator).is_superuser


def test_with_none_at_all_the_site_falls_to_the_first_organisation(administrator, outsider):
    for user in (outsider, administrator):
        press(user, "take-over")
    assert in_office() == ["administrator"]


def test_under_two_people_an_appointment_takes_two(site_administrator, administrator):
    Organisation.objects.update(requires_two_people=True)
    press(site_administrator, login="administrator")
    assert in_office() == ["site-administrator"]
    approve(proposal=Proposal.objects.get(), by=make_user(Role.APPROVER))
    assert fresh(administrator).is_superuser


def test_the_command_replaces_one_at_once(site_administrator, outsider):
    with pytest.raises(CommandError, match="Appoint another first"):
        call_command("site_administrators", remove="site-administrator")
    out = io.StringIO()
    call_command("site_administrators", appoint="outsider", remove="site-administrator", stdout=out)
    assert out.getvalue() == "outsider (Another organisation)\n"
