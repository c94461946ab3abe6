"""The mechanism, over a service and a page of the tests' own."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection, transaction
from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext_lazy as _
from rest_framework.decorators import api_view
from rest_framework.response import Response

from config import urls
from contracts.models import Party
from core.alerts.models import Alert
from core.approvals import services
from core.approvals.descriptions import Change, Description, edits
from core.approvals.guard import NeedsApproval, note_need, second_person, watching
from core.approvals.models import Proposal, Status
from core.models import Event, Role
from tests.support.api import api_client
from tests.support.people import make_user

pytestmark = pytest.mark.urls(__name__)


def _describe(*, party, name, **_rest):
    money = Change(_("amount"), date(2024, 1, 31), Decimal("1480.500000"), "EUR")
    return Description(party, [*edits(party, {"name": name}), money])


def _rename(*, party, name, by):
    by.require(Role.OFFICER)
    if not name:
        raise ValidationError({"name": "A name is needed."})
    Party.objects.filter(pk=party.pk).update(name=name)
    if name.isupper():
        note_need()
    return party


rename = second_person("tests.rename", _("Organisation"), describe=_describe)(_rename)
shout = second_person("tests.shout", "Shout", describe=_describe, only_if_noted=True)(_rename)


@transaction.atomic
def page(request):
    rename(party=Party.objects.get(), name=request.POST["name"], by=request.user)
    return HttpResponse()


@api_view(["POST"])
def call(request):
    rename(party=Party.objects.get(), name=request.data["name"], by=request.user)
    return Response()


urlpatterns = [path("rename/", page), path("api/v1/rename/", call), *urls.urlpatterns]


@pytest.fixture
def party(organisation):
    organisation.requires_two_people = True
    organisation.save()
    return Party.objects.create(organisation=organisation, name="Old")


@pytest.fixture
def proposal(party, officer):
    return services.propose("tests.rename", party=party, name="<b>New</b>", by=officer)


def name():
    return Party.objects.get().name


def test_without_the_setting_the_service_runs_at_once(party, officer):
    officer.organisation.requires_two_people = False
    rename(party=party, name="New", by=officer)
    assert name() == "New"


def test_with_it_even_an_administrator_changes_nothing_alone(party, administrator):
    with pytest.raises(NeedsApproval):
        rename(party=party, name="New", by=administrator)
    assert name() == "Old"


def test_bad_input_and_a_lacking_role_are_refused_before_anybody_is_asked(party, officer, viewer):
    with pytest.raises(ValidationError, match="A name is needed"):
        rename(party=party, name="", by=officer)
    with pytest.raises(PermissionDenied):
        rename(party=party, name="New", by=viewer)


def test_a_service_may_find_out_on_its_way_whether_it_needs_approval(party, officer):
    shout(party=party, name="quiet", by=officer)
    with pytest.raises(NeedsApproval):
        shout(party=party, name="LOUD", by=officer)
    assert name() == "quiet"


def test_a_watch_lets_services_run_and_tells_whether_one_needed_approval(party, officer):
    with watching() as watch:
        shout(party=party, name="quiet", by=officer)
        assert not watch.needed
        rename(party=party, name="New", by=officer)
    assert (watch.needed, name()) == (True, "New")


def test_a_page_sent_twice_leads_to_one_proposal_that_a_colleague_approves(
    party, officer, approver, client
):
    client.force_login(officer)
    first, second = (client.post("/rename/", {"name": "<b>New</b>"}) for _click in range(2))
    assert first.url == second.url == Proposal.objects.get().get_absolute_url()
    own = client.get(first.url).text
    assert "Nothing has changed yet" in own
    assert "&lt;b&gt;New" in own
    assert "1,480.50\u00a0EUR" in own
    assert client.post(f"{first.url}approve/").status_code == 403
    assert name() == "Old"

    client.force_login(approver)
    assert "Changes that wait for your approval" in client.get("/").text
    assert "the change was made" in client.post(f"{first.url}approve/", follow=True).text
    assert name() == "<b>New</b>"
    assert Alert.objects.get().closed_at
    logged = Event.objects.get(subject_type="contracts.party", code="approvals.approved")
    assert (logged.by, str(logged)) == (
        approver,
        "Approved “Organisation”, which officer proposed.",
    )


def test_the_api_answers_202_and_takes_the_decision(party, officer, approver):
    answer = api_client(officer).post("/api/v1/rename/", {"name": "New"})
    assert (answer.status_code, name()) == (202, "Old")
    assert answer.json()["proposal"]["changes"][0] == {"label": "Name", "old": "Old", "new": "New"}
    decided = api_client(approver).post(f"{answer['Location']}approve/")
    assert (decided.json()["status"], name()) == ("approved", "New")


def test_it_is_worded_in_the_readers_language(proposal, approver, client):
    approver.language = "lt"
    approver.save()
    client.force_login(approver)
    shown = client.get(proposal.get_absolute_url()).text
    assert "<h1>Organizacija</h1>" in shown
    assert "1\u00a0480,50\u00a0EUR" in shown


def test_nobody_approves_their_own(party, approver):
    own = services.propose("tests.rename", party=party, name="New", by=approver)
    with pytest.raises(ValidationError, match="another person must approve"):
        services.approve(proposal=own, by=approver)


def test_another_organisation_cannot_decide(proposal, outsider):
    with pytest.raises(PermissionDenied):
        services.approve(proposal=proposal, by=outsider)
    with pytest.raises(PermissionDenied):
        services.reject(proposal=proposal, reason="No", by=outsider)


@pytest.mark.parametrize(
    ("meanwhile", "why"),
    [
        (lambda officer: Party.objects.update(name="Other"), "has changed since"),
        (lambda officer: Party.objects.all().delete(), "has been deleted"),
        (lambda officer: type(officer).objects.update(is_active=False), "may no longer"),
    ],
)
def test_what_no_longer_holds_is_not_approved(proposal, officer, approver, meanwhile, why):
    meanwhile(officer)
    with pytest.raises(ValidationError, match=why):
        services.approve(proposal=proposal, by=approver)
    assert Proposal.objects.get().is_waiting
    assert not Event.objects.filter(code="approvals.approved").exists()


def test_a_rejection_needs_a_reason_and_tells_the_author(proposal, officer, approver, client):
    client.force_login(approver)
    address = f"{proposal.get_absolute_url()}reject/"
    assert client.post(address, {"reason": " "}).status_code == 200
    client.post(address, {"reason": "Not agreed"})
    assert (Proposal.objects.get().status, name()) == (Status.REJECTED, "Old")
    alert = Alert.objects.get(closed_at=None)
    assert (alert.assignee, alert.text) == (officer, "approver rejected “Organisation”: Not agreed")
    with pytest.raises(ValidationError, match="already decided"):
        services.approve(proposal=proposal, by=approver)


def test_only_its_author_among_officers_withdraws_it(proposal, officer, organisation):
    with pytest.raises(PermissionDenied):
        services.reject(proposal=proposal, reason="No", by=make_user(Role.OFFICER, organisation))
    assert services.reject(proposal=proposal, reason="Typo", by=officer).status == Status.WITHDRAWN


@pytest.mark.django_db(transaction=True)
def test_of_two_proposals_on_one_record_approved_at_once_one_is_stale(party, officer, approver):
    both = [services.propose("tests.rename", party=party, name=n, by=officer) for n in "ab"]

    def approve(proposal):
        try:
            return services.approve(proposal=proposal, by=approver).status
        except ValidationError:
            return Status.WAITING
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(approve, both)) == [Status.APPROVED, Status.WAITING]


def test_a_proposal_of_a_removed_app_opens_and_can_only_be_rejected(proposal, approver, client):
    Proposal.objects.update(action="removed.rename")
    client.force_login(approver)
    assert client.get(proposal.get_absolute_url()).status_code == 200
    with pytest.raises(ValidationError, match="no longer makes this kind of change"):
        services.approve(proposal=proposal, by=approver)
    assert services.reject(proposal=proposal, reason="Gone", by=approver).status == Status.REJECTED
