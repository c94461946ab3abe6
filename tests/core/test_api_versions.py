"""Lost updates, races and repeats in the API."""

import pytest
from django.urls import path
from rest_framework.decorators import api_view
from rest_framework.response import Response
from rest_framework.views import APIView

from config import urls
from contracts.models import Party
from core.api.idempotency import idempotent
from core.approvals import services
from core.approvals.descriptions import Description, edits
from core.approvals.guard import second_person
from core.approvals.models import Proposal
from core.models import Organisation
from core.pages import act
from tests.support.api import api_client
from tests.support.contracts import make_contract, make_order, make_party
from tests.support.forms import signed_in
from tests.support.racing import while_uncommitted

pytestmark = pytest.mark.urls(__name__)


@second_person(
    "tests.add-a-star",
    "Add a star",
    describe=lambda *, party, **_: Description(party, edits(party, {"name": party.name + "*"})),
)
def add_a_star(*, party, by):
    Party.objects.filter(pk=party.pk).update(name=party.name + "*")


class Star(APIView):
    @idempotent
    def post(self, request):
        add_a_star(party=Party.objects.get(), by=request.user)
        return Response()


def star_button(request):
    party = Party.objects.get()
    return act(request, lambda: add_a_star(party=party, by=request.user), done="Done.", then="/")


@api_view(["POST"])
def found(request):
    Organisation.objects.create(name=request.data["name"])
    return Response(status=201)


urlpatterns = [
    path("api/v1/star/", Star.as_view()),
    path("api/v1/found/", found),
    path("star/", star_button),
    *urls.urlpatterns,
]


@pytest.fixture
def api(officer):
    return api_client(officer)


@pytest.fixture
def address(officer):
    return f"/api/v1/parties/{make_party(officer, 'Old').pk}/"


@pytest.mark.parametrize("method", ["patch", "delete"])
def test_a_change_to_a_record_that_has_changed_is_refused(api, address, method):
    read = {"If-Match": api.get(address)["ETag"]}
    assert api.patch(address, {"name": "Theirs"}).status_code == 200
    reply = getattr(api, method)(address, {"name": "Mine"}, headers=read)
    assert (reply.status_code, reply.json()["error"]["code"]) == (412, "changed")
    assert Party.objects.get().name == "Theirs"


@pytest.mark.parametrize("form", ["{}", "W/{}", '"other", {}', "*"])
def test_a_current_tag_lets_the_change_through(api, address, form):
    tag = form.format(api.get(address)["ETag"])
    assert api.patch(address, {"name": "New"}, headers={"If-Match": tag}).status_code == 200


def test_a_change_gives_the_tag_for_the_next(api, officer):
    """An order's GET shows more than its PATCH does."""
    address = f"/api/v1/orders/{make_order(officer, make_contract(officer), '2022-01-10').pk}/"
    tag = api.get(address)["ETag"]
    for quantity in "23":
        headers = {"If-Match": tag, "Idempotency-Key": quantity}
        reply = api.patch(address, {"quantity": quantity}, headers=headers)
        assert reply["ETag"] == api.get(address)["ETag"] != tag
        tag = reply["ETag"]


def test_a_retry_is_answered_again_though_its_own_work_has_changed_the_tag(officer, approver):
    api = api_client(approver)
    item = make_contract(officer).items.get()
    rates = [{"item": item.pk, "amount": "110.00"}]
    body = {"signed_on": "2022-07-01", "effective_on": "2022-07-01", "rates": rates}
    made = api.post(
        "/api/v1/amendments/",
        body | {"contract": item.contract_id},
        headers={"Idempotency-Key": "made"},
    )
    address = f"/api/v1/amendments/{made.json()['id']}/"
    headers = {"If-Match": api.get(address)["ETag"], "Idempotency-Key": "a"}

    def reverse(**other):
        return api.post(f"{address}reverse/", {"reason": "Mistyped"}, headers=headers | other)

    assert reverse().status_code in (200, 201)
    assert reverse()["Idempotent-Replayed"] == "true"
    assert reverse(**{"Idempotency-Key": "b"}).status_code == 412


def test_another_organisation_s_row_is_still_not_found(address, outsider):
    assert api_client(outsider).delete(address, headers={"If-Match": '"x"'}).status_code == 404


@pytest.mark.django_db(transaction=True)
def test_the_tag_is_checked_against_a_change_that_commits_meanwhile(api, address):
    read = {"If-Match": api.get(address)["ETag"]}
    reply = while_uncommitted(
        lambda: Party.objects.update(name="Theirs"),
        lambda: api.patch(address, {"name": "Mine"}, headers=read),
    )
    assert (reply.status_code, Party.objects.get().name) == (412, "Theirs")


@pytest.mark.django_db(transaction=True)
def test_changes_to_different_fields_at_once_both_stand(api, address):
    while_uncommitted(
        lambda: Party.objects.update(name="Theirs"), lambda: api.patch(address, {"address": "Mine"})
    )
    assert Party.objects.values_list("name", "address").get() == ("Theirs", "Mine")


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_the_loser_of_a_race_for_a_unique_value_gets_a_conflict(api):
    reply = while_uncommitted(
        lambda: Organisation.objects.create(name="New"),
        lambda: api.post("/api/v1/found/", {"name": "New"}),
    )
    assert (reply.status_code, reply.json()["error"]["code"]) == (409, "conflict")


@pytest.fixture
def two_people(address):
    Organisation.objects.update(requires_two_people=True)


def test_a_retry_after_the_approval_proposes_nothing_more(api, approver, two_people):
    first = api.post("/api/v1/star/", headers={"Idempotency-Key": "a"})
    services.approve(proposal=Proposal.objects.get(), by=approver)
    again = api.post("/api/v1/star/", headers={"Idempotency-Key": "a"})
    assert first.status_code == again.status_code == 202
    assert (again.json(), again["Location"]) == (first.json(), first["Location"])
    assert (Proposal.objects.count(), Party.objects.get().name) == (1, "Old*")


def test_nor_does_a_form_that_is_sent_again(officer, approver, two_people):
    browser = signed_in(officer)
    first = browser.post("/star/", {"form_key": "a"})
    services.approve(proposal=Proposal.objects.get(), by=approver)
    again = browser.post("/star/", {"form_key": "a"})
    assert again.url == first.url == Proposal.objects.get().get_absolute_url()
