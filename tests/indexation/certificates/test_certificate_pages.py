from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from contracts.services import change_contract, change_party
from core.approvals.guard import NeedsApproval
from core.approvals.services import approve, submit
from indexation.models import AdjustmentStatement, Certificate
from indexation.services import adjustments
from indexation.services.certificates import change_certificate
from tests.support.api import api_client
from tests.support.certificates import bill, certify, enter, make_works
from tests.support.documents import body, docx_text, pdf_text
from tests.support.forms import Tab, signed_in, text_of
from tests.support.formula_contracts import GROUPS, cost_figures, make_formula_contract
from tests.support.racing import while_uncommitted

HEAD = {"number": "1", "dated_on": "2022-04-15", "period_ends_on": "2022-03-31"}


def test_a_certificate_goes_from_its_form_to_its_statement(visitor, works):
    assert "Enter each certificate" in visitor.open(works.get_absolute_url())
    visitor.submit("new_certificate", works, **HEAD, amount="100", excluded="200")
    assert list(visitor.errors) == ["excluded"]
    text = visitor.submit("new_certificate", works, **HEAD, amount="100 000,00")
    assert "The payment rises by 5,000.00 PLN without VAT." in text
    certificate = Certificate.objects.get()
    assert "4,000.00 PLN" in visitor.submit("edit_certificate", certificate, excluded="20000")
    assert "Ready to issue" in visitor.open(works.get_absolute_url())
    assert "is now 4,000.00" in visitor.post("issue_statement", certificate, expected_total="5000")
    action = reverse("indexation:issue_statement", args=[certificate.pk])
    Tab(visitor.client, certificate.get_absolute_url(), action=action).send()
    assert "Statement of adjustment No. 1 PDF DOCX" in visitor.get("certificate", certificate)
    assert "reverse that statement" in visitor.get("edit_certificate", certificate)
    text = visitor.open(works.get_absolute_url())
    assert "so far4,000.00 PLN Total cap10,000.00 PLN Left of the cap6,000.00 PLN" in text
    assert "Issued statement No. 1 for certificate 1: 4,000.00 PLN." in text
    assert "4,000.00 PLN" in visitor.get("certificates")


def test_a_clause_with_groups_asks_for_each_bill(visitor, officer):
    cost_figures()
    works = make_formula_contract(officer, {}, {"groups": GROUPS, "applies_to": "payments"})
    days = {"dated_on": "2022-07-20", "period_ends_on": "2022-07-15"}
    text = visitor.submit(
        "new_certificate", works, number="1", **days, amount_1="1000", amount_2="200"
    )
    # Materials are up 20% and wages 5%.
    assert "Total1,200.000.001,200.00210.00" in text


def test_a_certificate_that_waits_names_its_figure_and_can_be_deleted(visitor, officer, works):
    certificate = enter(officer, works, "2022-05")
    assert "for May 2022 was expected on" in visitor.get("certificate", certificate)
    assert "Waits for a figure" in visitor.open(works.get_absolute_url())
    assert "Removed certificate 2022-05." in visitor.post("remove_certificate", certificate)


def test_earlier_adjustments_a_settlement_and_a_reversal(visitor, officer, approver):
    works = make_works(officer, provisional=True)
    visitor.submit("earlier_adjustments", works, paid="700", until_on="2022-03-01")
    first = certify(officer, works, "2022-03", "10000", day=5)
    assert "The payment rises by 300.00 PLN" in visitor.get("settle_certificates", works)
    assert "so far1,200.00 PLN" in visitor.post("settle_certificates", works, expected_total="300")
    assert "Corrected since, by: Statement of adjustment No. 3" in visitor.get("statement", first)
    assert "No. 3: 300.00 PLN" in visitor.as_(approver).get("reverse_statement", first)
    visitor.submit("reverse_statement", first, reason="Wrong <b>amount</b>")
    assert "does not apply. Reason: Wrong <b>amount</b>" in visitor.get("statement", first)
    assert "Adjustments made before Ratebook" in visitor.get("statements")
    opening = AdjustmentStatement.objects.get(number=1)
    assert "adjusted by 700.00 PLN in all" in visitor.get("statement", opening)


def test_a_reversal_takes_no_statement_that_its_page_did_not_list(officer, approver, works):
    address = reverse("indexation:reverse_statement", args=[certify(officer, works, "2022-02").pk])
    tab = Tab(signed_in(approver), address, having="reason")
    certify(officer, works, "2022-03")
    tab.show(tab.send(reason="Wrong"))
    assert AdjustmentStatement.objects.filter(reversal=None).count() == 2
    tab.send()
    assert AdjustmentStatement.objects.filter(reversal=None).count() == 0


@pytest.mark.parametrize(("format", "read"), [("pdf", pdf_text), ("docx", docx_text)])
def test_the_statement_says_what_was_issued_and_keeps_advice_to_itself(officer, format, read):
    works = make_works(officer, provisional=True, when_late="lower")
    seller = works.seller.name
    certify(officer, works, "2022-03", "100000", day=5)
    statement = certify(officer, works, "2022-04", bill("150000", "30000"), day=5)
    change_party(party=works.seller, name="Renamed", by=officer)
    address = reverse("indexation:statement_document", args=[statement.pk])
    text = read(body(signed_in(officer).get(address, {"format": format})))
    # 3% more of 100,000, then 5% of 120,000 cut to the 5,000 that is left.
    for part in (
        *(seller, "The payment rises by 8,000.00 PLN", "Left of the cap 0.00 PLN"),
        *("before the total cap 6,000.00 PLN", "100,000.00 2.0000% 5.0000% 3,000.00"),
        *(
            "100.0 January 2022",
            "110.0 March 2022 (provisional)",
            "Factor 1.05",
            "This is provisional",
        ),
    ):
        assert part in text
    assert "nothing counts as late" not in text
    assert "lt-construction" not in text


def test_the_api_enters_issues_and_reverses_once(officer, approver, works):
    def post(user, path, key, **data):
        return api_client(user).post(
            f"/api/v1/indexation/{path}/", data, "json", HTTP_IDEMPOTENCY_KEY=key
        )

    api, new = api_client(officer), HEAD | {"contract": works.pk, "bills": [{"amount": "1000"}]}
    entered = [post(officer, "certificates", key, **new) for key in "aab"]
    assert [one.status_code for one in entered] == [201, 201, 400]
    path = f"certificates/{Certificate.objects.get().pk}"
    assert api.patch(f"/api/v1/indexation/{path}/", {"bills": [{}]}, "json").status_code == 400
    api.patch(
        f"/api/v1/indexation/{path}/", {"bills": [{"amount": "3000", "excluded": "1000"}]}, "json"
    )
    assert api.get(f"/api/v1/indexation/{path}/preview/").json()["expected_total"] == "100.00"
    issued = [post(officer, f"{path}/issue", key) for key in "ccd"]
    assert [one.status_code for one in issued] == [201, 201, 400]
    assert api.get(f"/api/v1/indexation/{path}/").json()["adjustment"] == "100.00"
    assert api.delete(f"/api/v1/indexation/{path}/").status_code == 400
    earlier = {"contract": works.pk, "paid": "400", "until_on": "2022-03-01"}
    assert post(officer, "adjustment-statements/earlier", "e", **earlier).status_code == 201
    assert post(officer, "adjustment-statements/settle", "f", contract=works.pk).status_code == 400
    assert (
        api.get(f"/api/v1/indexation/contracts/{works.pk}/adjustments/").json()["cap_left"]
        == "9500.00"
    )
    path = f"adjustment-statements/{issued[0].json()['id']}"
    assert "100.00 PLN" in docx_text(
        body(api.get(f"/api/v1/indexation/{path}/document/?format=docx"))
    )
    assert post(officer, f"{path}/reverse", "g", reason="No", later=1).status_code == 403
    assert post(approver, f"{path}/reverse", "g", reason="No", later=1).json()["reason"] == "No"


def proposed(service, **arguments):
    with pytest.raises(NeedsApproval) as need:
        service(**arguments)
    return submit(need.value.proposal)


def test_with_two_people_no_statement_is_issued_or_reversed_alone(
    organisation, officer, approver, administrator
):
    works = make_works(officer, provisional=True)
    organisation.requires_two_people = True
    organisation.save()
    certificate = enter(officer, works, "2022-03", day=5)
    stale = proposed(adjustments.issue_statement, certificate=certificate, by=officer)
    change_certificate(certificate=certificate, bills=[bill("200000")], by=officer)
    with pytest.raises(ValidationError):
        approve(proposal=stale, by=approver)
    assert not AdjustmentStatement.objects.exists()
    earlier = {"contract": works, "paid": Decimal(1), "until_on": date(2022, 2, 1)}
    for service, arguments in (
        (adjustments.issue_statement, {"certificate": certificate}),
        (adjustments.settle_certificates, {"contract": works}),
        (adjustments.record_earlier_adjustments, earlier),
    ):
        proposal = proposed(service, **arguments, by=officer)
        assert signed_in(approver).get(proposal.get_absolute_url()).status_code == 200
        approve(proposal=proposal, by=approver)
    last, *others = AdjustmentStatement.objects.all()
    assert [one.total for one in (last, *others)] == [1, 6000, 4000]
    proposal = proposed(adjustments.reverse_statement, statement=last, reason="No", by=approver)
    approve(proposal=proposal, by=administrator)
    assert not AdjustmentStatement.objects.get(pk=last.pk).stands


def test_where_approval_is_required_an_approver_issues(
    organisation, visitor, officer, approver, works
):
    organisation.requires_approval = True
    organisation.save()
    certificate = enter(officer, works, "2022-03")
    assert "An approver issues the statement." in visitor.get("certificate", certificate)
    with pytest.raises(PermissionDenied):
        adjustments.issue_statement(certificate=certificate, by=officer)
    assert adjustments.issue_statement(certificate=certificate, by=approver).total == 5000


@pytest.mark.django_db(transaction=True)
def test_two_people_at_once_share_one_cap(officer, approver, works):
    first, second = (enter(officer, works, month, "90000") for month in ("2022-03", "2022-04"))
    while_uncommitted(
        lambda: adjustments.issue_statement(certificate=first, by=officer),
        lambda: adjustments.issue_statement(certificate=second, by=approver),
    )
    assert [one.total for one in AdjustmentStatement.objects.order_by("number")] == [4500, 5500]


@pytest.mark.parametrize(("format", "read"), [("pdf", pdf_text), ("docx", docx_text)])
def test_a_statement_marks_a_cut_and_gives_the_vat(officer, works, format, read):
    change_contract(contract=works, vat_percent=Decimal(23), by=officer)
    statement = certify(officer, works, "2022-04", "150000")  # 10%, cut to the cap of 10,000
    address = reverse("indexation:statement_document", args=[statement.pk])
    text = read(body(signed_in(officer).get(address, {"format": format})))
    assert "10,000.00 (after the total cap)" in text
    assert "VAT at 23% 2,300.00 PLN With 23% VAT 12,300.00 PLN" in text.replace("\xa0", " ")


def test_a_cap_below_what_was_issued_is_warned_of_before_and_after(visitor, officer, works):
    certify(officer, works, "2022-03")  # 5,000
    tab = Tab(signed_in(officer), reverse("indexation:clause", args=[works.pk]), having="base")
    warning = "so far, 5,000.00, exceed the total cap of 2,000.00 by 3,000.00"
    assert warning in text_of(tab.send(total_cap_percent="0.2", preview="1"))
    assert tab.send(total_cap_percent="0.2", preview=[]).status_code == 302
    assert warning in visitor.open(works.get_absolute_url())


def test_moving_to_orders_is_refused_for_the_statements_that_stand(officer):
    works = make_works(officer, provisional=True)
    certify(officer, works, "2022-03")
    tab = Tab(signed_in(officer), reverse("indexation:clause", args=[works.pk]), having="base")
    errors = tab.send(applies_to="orders").context["form"].errors
    assert list(errors) == ["applies_to"]
    assert "Reverse their statements first" in errors["applies_to"][0]
