"""An organisation's own figures, where it requires two people."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from core.approvals.guard import NeedsApproval
from core.approvals.models import Proposal
from core.approvals.services import approve, submit
from core.dates import Month
from core.imports.running import run_import
from series.models import Feed, HeldFigure, Kind, Series, StoredFigure
from series.selectors import daily_values, find_series
from series.services import Observation, create_series, feeds, store_figures
from series.services.holding import decide_held
from tests.support.api import api_client
from tests.support.figures import put
from tests.support.forms import Tab, signed_in
from tests.support.racing import while_uncommitted

JANUARY = date(2022, 1, 1)


@pytest.fixture
def strict(organisation, diesel):
    put(diesel, {"2022-01": "5.10"})
    organisation.requires_two_people = True
    organisation.save()
    return diesel


def source(dataset="prc_hicp_minr"):
    return Feed(publisher="eurostat", dataset=dataset, selection="geo=LT", starts_on=JANUARY)


def test_a_figure_is_corrected_only_once_another_approves(strict, officer, approver):
    address = reverse("series:new_figure", args=[strict.pk])
    Tab(signed_in(officer), address, having="value").send(period="2022-01", value="6.20")
    assert daily_values(strict) == {JANUARY: Decimal("5.10")}
    page = signed_in(approver).get(Proposal.objects.get().get_absolute_url()).text
    assert "5.1" in page
    assert "6.2" in page
    approve(proposal=Proposal.objects.get(), by=approver)
    assert str(daily_values(strict)[JANUARY]) == "6.20"


def test_the_api_and_the_admin_propose_too(strict, officer):
    api, address = api_client(officer), f"/api/v1/series/{strict.pk}/"
    entry = StoredFigure.objects.get()
    answers = [
        api.post(
            f"{address}figures/", {"figures": [{"period": "2022-02", "value": "6"}]}, format="json"
        ),
        api.post(
            f"/api/v1/figure-entries/{entry.pk}/withdraw/", {"reason": "Wrong"}, format="json"
        ),
        api.patch(address, {"release_working_day": 20}, format="json"),
        api.patch(address, {"name": "Diesel, wholesale"}, format="json"),
    ]
    assert [answer.status_code for answer in answers] == [202, 202, 202, 200]
    admin = reverse("admin:series_series_change", args=[strict.pk])
    Tab(signed_in(officer), admin, having="name").send(release_working_day="30")
    strict.refresh_from_db()
    assert (Proposal.objects.count(), strict.release_working_day) == (4, 7)
    assert StoredFigure.objects.count() == 1


def test_so_does_a_file(strict, officer):
    with pytest.raises(ValidationError, match="second person"):
        run_import("figures", b"period,value\n2022-02,6.00\n", target=strict, by=officer)
    assert StoredFigure.objects.count() == 1


def test_so_do_its_source_and_its_held_figures(strict, administrator, approver, publishers):
    held = HeldFigure.objects.create(
        organisation=strict.organisation,
        series=strict,
        period=date(2022, 2, 1),
        value=51,
        places=0,
        compared_with=5,
        source="eurostat",
    )
    for change in (
        lambda: decide_held(series=strict, ids=[held.pk], accept=True, by=administrator),
        lambda: feeds.set_feed(series=strict, feed=source(), by=administrator),
        lambda: feeds.change_feed(feed=strict.feeds.get(), selection="geo=PL", by=administrator),
    ):
        with pytest.raises(NeedsApproval) as need:
            change()
        approve(proposal=submit(need.value.proposal), by=approver)
    assert (len(daily_values(strict)), strict.feeds.get().selection) == (2, "geo=PL")


def test_official_figures_are_the_site_administrators_alone(strict, site_administrator):
    figures = [Observation(Month(2022, 1), Decimal("12.4"))]
    series = find_series("lt-cpi-annual")
    assert store_figures(series=series, observations=figures, by=site_administrator).added


@pytest.mark.django_db(transaction=True)
def test_one_code_created_twice_at_once_is_refused_by_name(officer):
    def create():
        return create_series(code="diesel", name="Diesel", kind=Kind.PRICE, by=officer)

    with pytest.raises(ValidationError, match="already have a series with this code"):
        while_uncommitted(create, create)
    assert Series.objects.filter(code="diesel").count() == 1
