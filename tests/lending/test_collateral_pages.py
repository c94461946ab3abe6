"""Collateral, deadlines and customers in the admin."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from lending.models import Collateral, Deadline, FacilityEvent, Firm, Policy, Valuation
from tests.support.collateral import firm, insure, loss, night, pledge, start, value
from tests.support.lending import make_facility

LISTS = ["customer", "collateral", "valuation", "policy", "insuredevent", "firm", "deadline"]


def url(name, *rows):
    return reverse(f"admin:lending_{name}", args=[row.pk for row in rows])


def text(reply):
    assert reply.status_code == 200
    return " ".join(reply.content.decode().split())


@pytest.fixture
def facility(officer, client, time_machine):
    time_machine.move_to("2024-03-08 10:00 +0000")
    client.force_login(officer)
    return make_facility(officer, "credit-limit")


@pytest.fixture
def item(officer, facility):
    item = pledge(officer, facility.agreement, name="<b>Warehouse</b>")
    value(officer, item)
    return item


def saved(client, address, **fields):
    reply = client.post(address, fields, follow=True)
    assert reply.redirect_chain, reply.context["form"].errors
    return text(reply)


def test_an_officer_pledges_values_and_insures_an_item(client, facility):
    saved(client, url("firm_add"), name="Insurer", trade="insurer", is_accepted="on")
    facts = {"name": "Lorry", "asset": "vehicle", "pledged_on": "2024-03-08"}
    facts |= {"owner": "A new owner", "counted_percent": "80"}
    assert "Not insured" in saved(client, url("collateral_new", facility.agreement), **facts)
    item = Collateral.objects.get()
    assert item.owner.name == "A new owner"
    saved(client, url("valuation_new", item), on="2024-03-01", market_value="10 000,00")
    cover = {"insurer": Firm.objects.get().pk, "number": "P", "sum_insured": "10000"}
    cover |= {"concluded_on": "2024-03-08", "starts_on": "2024-03-08", "ends_on": "2025-03-07"}
    cover |= {"bank_is_beneficiary": "on", "risks": ["fire", "water", "nature"]}
    page = saved(client, url("policy_new", item), **cover)
    assert "These risks are not insured: unlawful acts of third parties." in page
    cover["risks"].append("third-parties")
    assert "Insured as required" in saved(client, url("policy_edit", Policy.objects.get()), **cover)
    assert "exposure is 12,000.00 EUR, of which collateral does not cover 4,000.00 EUR" in text(
        client.get(url("customer_change", facility.customer))
    )
    for row in (facility, facility.agreement):
        assert "66.7% of the agreement" in text(client.get(row.get_absolute_url()))


def test_a_refusal_stands_beside_its_field_and_saves_nothing(client, officer, item):
    unlisted = firm(officer, "valuer", "Unlisted", is_accepted=False)
    fields = {"on": "2024-03-01", "valuer": unlisted.pk, "market_value": "5"}
    form = client.post(url("valuation_new", item), fields).context["form"]
    assert form.errors == {
        "valuer": ["The bank does not accept Unlisted as a valuer. (clause 1.29)"]
    }
    assert Valuation.objects.count() == 1
    fields = {"duty": "additional-security", "start_on": "2024-03-08", "due_on": "2024-04-01"}
    form = client.post(url("deadline_new", item.agreement), fields).context["form"]
    assert "clause 5.6" in form.errors["due_on"][0]


def test_a_missed_deadline_offers_its_remedies_once(client, officer, facility, item, time_machine):
    fields = {"duty": "valuation", "start_on": "2024-03-08", "collateral": item.pk}
    assert "Record the penalty" not in saved(client, url("deadline_new", item.agreement), **fields)
    report = Deadline.objects.get(duty="valuation")
    night(time_machine, "2024-04-03")
    client.force_login(officer)
    assert "Record the penalty" in text(client.get(report.get_absolute_url()))
    money = {"facility": facility.pk, "amount": "150"}
    assert "Record the penalty" not in saved(client, url("deadline_penalty", report), **money)
    assert "recorded already" in text(client.post(url("deadline_penalty", report), money))
    bought = {"on": "2024-04-03", "valuer": firm(officer, "valuer").pk, "market_value": "1"}
    assert "Met late" in saved(client, url("deadline_valuation", report), **money, **bought)
    assert FacilityEvent.objects.filter(status="pending").count() == 2


def test_a_viewer_reads_and_is_offered_nothing(client, viewer, item):
    client.force_login(viewer)
    deadline = item.deadlines.get()
    for row in (item, deadline):
        page = text(client.get(row.get_absolute_url()))
        assert "&lt;b&gt;Warehouse" in page
        assert "<b>Warehouse" not in page
        assert "Add a policy" not in page
    for address in (url("policy_new", item), url("deadline_met", deadline), url("firm_add")):
        assert client.get(address).status_code == 403


def test_an_approver_releases_and_deletes(client, approver, item):
    assert client.get(url("collateral_release", item)).status_code == 403
    client.force_login(approver)
    assert "Released." in saved(client, url("collateral_release", item), released_on="2024-03-08")
    for status, count in {"pledged": 0, "released": 1}.items():
        listed = client.get(url("collateral_changelist"), {"status": status}).context["cl"]
        assert listed.result_count == count
    assert "Not insured" in saved(client, url("collateral_release", item), released_on="")
    assert "other records use it" in text(client.post(url("collateral_remove", item)))
    saved(client, url("valuation_remove", item.valuations.get()))
    assert "Nothing is pledged" in saved(client, url("collateral_remove", item))


def test_the_lists_export_and_their_queries_do_not_grow(client, officer, facility):
    def queries():
        item = pledge(officer, make_facility(officer).agreement)
        value(officer, item)
        loss(officer, insure(officer, item), "2024-03-01")
        start(officer, item.agreement, "pledge", "2024-03-01", note="A shed")
        with CaptureQueriesContext(connection) as captured:
            for name in LISTS:
                assert client.get(url(f"{name}_changelist")).context["cl"].result_count
        return len(captured)

    queries()
    assert queries() == queries()
    for name in LISTS:
        assert len(client.get(url(f"{name}_csv")).getvalue().splitlines()) > 2
    missed = client.get(url("deadline_changelist"), {"urgency": "missed"}).context["cl"]
    assert {one.duty for one in missed.result_list} == {"event-notice"}
