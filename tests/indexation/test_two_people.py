"""Nobody gets round an approval, and under the stricter setting nobody moves a price alone."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from contracts.models import Amendment
from contracts.selectors import current_value
from contracts.services import set_rate
from core.approvals.guard import NeedsApproval
from core.approvals.models import Proposal
from core.approvals.services import approve, submit
from indexation import services
from indexation.models import Clause, Settlement
from tests.support.api import api_client
from tests.support.contracts import amend, make_contract, make_order
from tests.support.forms import Tab, signed_in
from tests.support.indexation import make_request, sign


@pytest.fixture
def require(organisation):
    def turn_on(setting):
        setattr(organisation, f"requires_{setting}", True)
        organisation.save()

    return turn_on


def proposed(action):
    with pytest.raises(NeedsApproval) as need:
        action()
    return submit(need.value.proposal)


def approved_request(officer, approver, contract, **fields):
    request = make_request(officer, contract, initiator="seller", **fields)
    return services.approve_request(request=request, by=approver)


def test_a_request_signed_as_approved_needs_nobody_else(
    in_july_2022, require, officer, approver, contract
):
    require("two_people")
    sign(officer, approved_request(officer, approver, contract, ordered_value="80000"))
    assert current_value(contract) == Decimal("224650.51")


def test_an_author_stays_one_when_a_colleague_reworks_it(require, officer, approver, contract):
    require("two_people")
    request = make_request(approver, contract, ordered_value="1000")
    request = services.change_request(request=request, ordered_value=Decimal(999), by=officer)
    with pytest.raises(ValidationError, match="somebody else"):
        services.approve_request(request=request, by=approver)


def test_orders_counted_at_signing_need_the_second_person(
    in_july_2022, require, officer, approver, contract
):
    require("two_people")
    request = approved_request(officer, approver, contract)
    make_order(officer, contract, "2022-07-25", quantity="800")
    proposal = proposed(lambda: sign(officer, request))
    assert not Amendment.objects.exists()
    assert "224,650.51" in signed_in(approver).get(proposal.get_absolute_url()).text
    approve(proposal=proposal, by=approver)
    assert current_value(contract) == Decimal("224650.51")


def test_so_do_days_that_the_approver_did_not_see(
    in_july_2022, require, officer, approver, contract
):
    require("two_people")
    request = approved_request(officer, approver, contract, requested_on="2022-07-21")
    proposed(lambda: sign(officer, request, "2022-07-21"))
    proposed(lambda: sign(officer, request, "2022-07-25", effective_on="2023-01-01"))


def test_an_officer_does_not_reprice_orders_by_back_dating_the_signing(
    require, officer, approver, contract
):
    make_order(officer, contract, "2022-09-01")
    require("approval")
    request = approved_request(officer, approver, contract)
    with pytest.raises(PermissionDenied, match="approver"):
        sign(officer, request, "2022-08-01")
    sign(approver, request, "2022-08-01")


def test_an_earlier_date_needs_the_approval_again(require, officer, approver, contract):
    require("approval")
    request = approved_request(officer, approver, contract)
    moved = services.change_request(request=request, requested_on=date(2022, 7, 21), by=officer)
    assert (moved.result.rates, moved.approved_by) == (request.result.rates, None)


def test_an_officer_does_not_reprice_orders_through_the_kind_of_clause(require, officer, approver):
    contract = make_contract(officer)
    set_rate(item=contract.items.get(), amount=Decimal(150), starts_on=date(2022, 2, 1), by=officer)
    make_order(officer, contract, "2022-01-10", delivered_on="2022-02-10")
    require("approval")
    with pytest.raises(PermissionDenied):
        services.set_clause(contract=contract, preset="inflation-excess", by=officer)
    services.set_clause(contract=contract, preset="inflation-excess", by=approver)
    with pytest.raises(PermissionDenied):
        services.remove_clause(contract=contract, by=officer)


def test_terms_change_only_with_a_second_person_by_any_way_in(require, officer, approver, contract):
    require("two_people")
    client, pk = signed_in(officer), contract.clause.pk
    for share, address in (
        ("70", reverse("indexation:clause", args=[contract.pk])),
        ("60", reverse("admin:indexation_clause_change", args=[pk])),
    ):
        Tab(client, address, having="share_percent").send(share_percent=share)
    api, address = api_client(officer), f"/api/v1/indexation/clauses/{pk}/"
    assert api.delete(address).status_code == 202
    assert api.patch(address, {"share_percent": "50"}, format="json").status_code == 202
    assert (Proposal.objects.count(), Clause.objects.get().share_percent) == (4, 100)
    approve(proposal=Proposal.objects.latest("pk"), by=approver)
    assert Clause.objects.get().share_percent == 50


def test_an_answer_is_given_by_two_and_corrected_by_an_approver(
    require, officer, approver, contract
):
    amendment = amend(officer, contract, "2022-07-25", {"A": "107.00"})

    def answer(settles):
        services.settle_amendment(amendment=amendment, settles_recalculation=settles, by=officer)

    require("approval")
    answer(True)
    with pytest.raises(PermissionDenied):
        answer(False)
    require("two_people")
    proposal = proposed(lambda: answer(False))
    assert Settlement.objects.get().settles_recalculation
    approve(proposal=proposal, by=approver)
    assert not Settlement.objects.get().settles_recalculation
