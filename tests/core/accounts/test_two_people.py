"""One administrator cannot become two people, and nobody locks the organisation out."""

import io
import json

import pytest
from django.core.management import call_command
from django.urls import reverse

from core import people
from core.approvals.guard import NeedsApproval
from core.approvals.models import Proposal
from core.models import Organisation, Role, User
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
from tests.support.forms import signed_in, text_of
from tests.support.people import PASSWORD, make_user
from tests.support.racing import while_uncommitted


def is_on():
    return Organisation.objects.get().requires_two_people


@pytest.fixture
def strict(administrator, approver):
    change_settings(administrator, requires_two_people="on")
    assert is_on()


def approve(by):
    signed_in(by).post(reverse("approvals:approve", args=[Proposal.objects.latest("pk").pk]))


def test_it_is_not_turned_on_without_a_second_person_who_can_sign_in(administrator, officer):
    add(administrator)
    make_user(Role.APPROVER, is_active=False)
    page = change_settings(administrator, requires_two_people="on")
    assert list(page.context["form"].errors) == ["requires_two_people"]
    assert not is_on()


def test_turning_it_off_takes_two(strict, administrator, approver):
    change_settings(administrator, requires_two_people=None)
    approve(administrator)
    assert is_on()
    approve(approver)
    assert not is_on()


def test_dropping_the_second_factor_takes_two(strict, administrator):
    Organisation.objects.update(requires_second_factor=True)
    loosened = Organisation(pk=administrator.organisation_id)
    with pytest.raises(NeedsApproval):
        people.save_organisation(
            organisation=loosened, changed=["requires_second_factor"], by=administrator
        )


def test_a_new_account_takes_two_and_neither_can_open_it(strict, client, administrator, approver):
    shown = text_of(signed_in(approver).get(add(administrator, new_password=PASSWORD).url))
    assert "newcomer@example.org" in shown
    assert "Approver" in shown
    assert not User.objects.filter(username="newcomer").exists()
    assert sent_mail() == []
    approve(approver)
    newcomer = User.objects.get(username="newcomer")
    assert not newcomer.check_password(PASSWORD)

    link = invitation_part(administrator, newcomer, "link")
    assert invitation_part(administrator, newcomer, "code") is None
    assert "needs a code from you" in signed_in(approver).get("/").text
    assert "not the code" in client.post(link, CHOSEN | {"code": "guess"}).text
    code = invitation_part(approver, newcomer, "code")
    assert client.post(link, CHOSEN).status_code == 200
    client.post(link, CHOSEN | {"code": code})
    sign_in(client, "newcomer", NEW_PASSWORD)
    assert is_in(client)


def test_whoever_holds_the_code_cannot_make_a_link_to_go_with_it(strict, client, administrator):
    other, newcomer = make_user(Role.ADMINISTRATOR), make_user(awaits_owner=True)
    invitation_part(administrator, newcomer, "link")
    code = invitation_part(other, newcomer, "code")
    link = invitation_part(other, newcomer, "link")
    assert "not the code" in client.post(link, CHOSEN | {"code": code}).text


def test_a_proposal_keeps_no_password(strict, administrator):
    user = User(organisation=administrator.organisation, username="newcomer")
    user.set_password(PASSWORD)
    with pytest.raises(NeedsApproval) as waiting:
        people.save_colleague(user=user, changed=["password"], by=administrator)
    stored = json.dumps([waiting.value.proposal.arguments, waiting.value.proposal.changes])
    assert "newcomer" in stored
    assert user.password not in stored
    assert PASSWORD not in stored


@pytest.mark.parametrize(
    ("before", "typed", "after"),
    [
        ({"role": Role.OFFICER}, {"role": "approver"}, {"role": "approver"}),
        ({"role": Role.VIEWER}, {"role": "officer"}, {"role": "officer"}),
        ({"is_active": False}, {"is_active": "on"}, {"is_active": True}),
        ({"awaits_owner": True}, {"email": "mine@example.org"}, {"email": "mine@example.org"}),
    ],
)
def test_what_gives_an_account_power_takes_two(
    strict, administrator, approver, before, typed, after
):
    user = make_user(**before)
    changed = User.objects.filter(pk=user.pk, **after)
    edit(administrator, user, **typed)
    approve(administrator)
    assert not changed.exists()
    assert not user.notices.exists()
    approve(approver)
    assert changed.exists()


def test_a_leaver_is_shut_out_at_once(strict, administrator, officer):
    edit(administrator, officer, is_active=None)
    assert not fresh(officer).is_active


@pytest.mark.parametrize("typed", [{"is_active": None}, {"role": "officer"}])
def test_the_last_second_person_stays(strict, administrator, approver, typed):
    make_user(Role.APPROVER, awaits_owner=True)
    assert "Nobody would be left to approve" in edit(administrator, approver, **typed).text
    assert fresh(approver).is_approver


def test_an_account_not_yet_in_use_is_no_last_administrator(administrator):
    add(administrator, role="administrator")
    assert "at least one active" in edit(administrator, administrator, role="officer").text


@pytest.mark.django_db(transaction=True)
def test_two_removals_at_once_leave_two_people(strict, administrator, approver):
    third, client = make_user(Role.APPROVER), signed_in(administrator)
    third.is_active = False
    form = {"username": "approver", "email": approver.email, "role": "approver"}
    page = while_uncommitted(
        lambda: people.save_colleague(user=third, changed=["is_active"], by=administrator),
        lambda: client.post(reverse("colleague", args=[approver.pk]), form),
    )
    assert "Nobody would be left to approve" in page.text


def test_the_server_frees_an_organisation_whose_second_person_is_gone(strict, approver):
    call_command("stop_requiring_two_people", "Test buyer", stdout=io.StringIO())
    assert not is_on()
    assert "stopped Test buyer requiring two people" in str(approver.notices.get())


def test_an_earlier_first_password_opens_nothing_but_the_emailed_link_does(
    administrator, approver, client
):
    add(administrator, new_password=PASSWORD)
    welcome = link_in(sent_mail()[0].body)
    add(administrator, "waiting", new_password=PASSWORD)
    sign_in(client, "waiting")
    change_settings(administrator, requires_two_people="on")

    typed = {"oldpassword": PASSWORD, **CHOSEN}
    page = client.post(reverse("account_change_password"), typed, follow=True)
    assert "a first password opens no account" in text_of(page)
    sign_in(client, "waiting")
    client.post(reverse("account_change_password"), typed)
    assert User.objects.get(username="waiting").awaits_owner
    assert not is_in(client)
    assert is_in(follow_reset(welcome))
