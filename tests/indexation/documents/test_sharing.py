import logging
from datetime import timedelta

import pytest
import time_machine
from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import timezone

from core import events
from core.logs import DiscreetFormatter
from indexation import services
from indexation.documents.inputs import fingerprint
from indexation.sharing.models import SharedLink
from indexation.sharing.services import revoke, share
from tests.support.api import api_client
from tests.support.documents import body, docx_text, pdf_text
from tests.support.figures import put
from tests.support.indexation import make_request, sign

LINKS = "/api/v1/indexation/shared-links/"


@pytest.fixture
def link(officer, draft):
    return share(request=draft, by=officer)


def path(link):
    return link.address.removeprefix(settings.RATEBOOK_URL)


def test_a_link_shows_steps_figures_sources_and_documents_without_an_account(client, link):
    response = client.get(path(link))
    for shown in ("k = 138.31 / 114.74", "120.54", "lt-hicp, June 2022: 138.31", "source:"):
        assert shown in response.text
    assert fingerprint(link.recalculation) in response.text
    for paper in ("notice", "amendment", "calculation", "workbook", "inputs"):
        assert f"{path(link)}{paper}/" in response.text
        assert client.get(f"{path(link)}{paper}/").status_code == 200
    assert "120,54" in client.get(path(link), {"language": "lt"}).text


def test_a_link_shows_nothing_else(client, officer, outsider, contract):
    request = make_request(officer, contract, initiator="seller", note="Private note")
    services.reject_request(request=request, reason="Private reason", by=officer)
    address = path(share(request=request, by=officer))
    client.force_login(outsider)
    page = client.get(address)
    assert "This request was rejected" in page.text
    texts = page.text + pdf_text(body(client.get(f"{address}calculation/")))
    for hidden in ("Private", officer.username, outsider.username, "/requests/", "<form"):
        assert hidden not in texts
    assert client.get(f"{address}amendment/").status_code == 404


def test_documents_carry_the_link_while_it_works(client, officer, draft, link):
    client.force_login(officer)
    address = reverse("indexation:notice", args=[draft.pk])
    text = pdf_text(body(client.get(address))).replace(" ", "")
    assert link.address in text
    assert fingerprint(draft) in text
    assert link.address in docx_text(body(client.get(address, {"format": "docx"})))
    revoke(link=link, by=officer)
    assert link.token not in pdf_text(body(client.get(address))).replace(" ", "")


def test_a_link_works_through_its_last_day_and_no_longer(client, officer, draft):
    link = share(request=draft, by=officer, expires_on=timezone.localdate())
    assert client.get(path(link)).status_code == 200
    with time_machine.travel(timezone.now() + timedelta(days=1, hours=1)):
        assert client.get(path(link)).status_code == 404
        assert client.get(f"{path(link)}notice/").status_code == 404
        assert share(request=draft, by=officer).token != link.token


def test_a_revoked_link_looks_like_one_that_never_was(client, officer, draft, link):
    revoke(link=link, by=officer)
    revoked, unknown = client.get(path(link)), client.get("/indexation/shared/mistyped/")
    assert (revoked.status_code, revoked.text) == (404, unknown.text)
    assert client.get(f"{path(link)}workbook/").status_code == 404
    assert share(request=draft, by=officer).token != link.token
    assert client.get(path(link)).status_code == 404


def test_sharing_again_keeps_the_printed_address(officer, draft, link):
    later = link.expires_on + timedelta(days=30)
    again = share(request=draft, by=officer, expires_on=later)
    assert (again.token, SharedLink.objects.get().expires_on) == (link.token, later)


@pytest.mark.parametrize("days", [-1, 740])
def test_a_last_day_in_the_past_or_years_away_is_refused(officer, draft, days):
    with pytest.raises(ValidationError, match="within the next two years"):
        share(request=draft, by=officer, expires_on=timezone.localdate() + timedelta(days))


def test_only_an_officer_of_the_organisation_shares_or_revokes(viewer, outsider, draft, link):
    for user in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            share(request=draft, by=user)
        with pytest.raises(PermissionDenied):
            revoke(link=link, by=user)


def test_the_page_follows_the_request(client, officer, draft, link):
    put("lt-hicp", {"2022-06": "139.00"}, base=2015, published_on=draft.requested_on)
    page = client.get(path(link)).text
    assert "have changed since this was worked out" in page
    assert "/amendment/" not in page
    sign(officer, services.change_request(request=draft, by=officer))
    page = client.get(path(link)).text
    assert "The new rates apply from 26\xa0Jul\xa02022" in page
    assert "121.14" in page


def test_the_token_reaches_no_log_referrer_cache_or_cookie(client, officer, draft, link, caplog):
    answers = [client.get(path(link)), client.get(f"{path(link)}inputs/")]
    revoke(link=link, by=officer)
    with caplog.at_level(logging.WARNING):
        answers.append(client.get(path(link)))
    for answer in answers:
        assert answer["Referrer-Policy"] == "no-referrer"
        assert "no-store" in answer["Cache-Control"]
        assert "noindex" in answer["X-Robots-Tag"]
        assert not answer.cookies
    logged = [DiscreetFormatter().format(record) for record in caplog.records]
    assert logged == ["Not Found: /indexation/shared/***/"]
    timeline = [str(event) for event in events.timeline(draft)]
    assert timeline[0] == "Revoked the link to request 1."
    assert link.token not in str(timeline)


def test_an_officer_shares_and_revokes_on_the_request_page(client, officer, viewer, draft):
    client.force_login(officer)
    day = timezone.localdate() + timedelta(days=10)
    page = client.post(
        reverse("indexation:share", args=[draft.pk]), {"expires_on": day}, follow=True
    )
    link = SharedLink.objects.get(expires_on=day)
    assert link.address in page.text
    page = client.post(reverse("indexation:revoke-link", args=[link.pk]), follow=True)
    assert "Create a link" in page.text
    assert link.token not in page.text
    client.force_login(viewer)
    page = client.get(draft.get_absolute_url(), {"documents": "pl"})
    assert "amendment/?format=docx&amp;language=pl" in page.text
    assert "Create a link" not in page.text


def test_the_api_shares_lists_and_revokes(client, officer, viewer, outsider, draft):
    api, asked = api_client(officer), {"request": draft.pk}
    assert api_client(viewer).post(LINKS, asked).status_code == 403
    assert api_client(outsider).post(LINKS, asked).status_code == 400
    made = api.post(LINKS, asked).json()
    assert api.get(LINKS, asked).json()["results"] == [made]
    assert api_client(outsider).get(LINKS).json()["results"] == []
    assert api.post(f"{LINKS}{made['id']}/revoke/").json()["is_live"] is False
    assert client.get(made["address"]).status_code == 404


def test_the_admin_revokes_and_never_shows_the_token(client, officer, viewer, link):
    listing = reverse("admin:sharing_sharedlink_changelist")
    for user, is_live in ((viewer, True), (officer, False)):
        client.force_login(user)
        for page in (listing, f"{listing}{link.pk}/change/"):
            text = client.get(page).text
            assert "Link to request 1" in text
            assert link.token not in text
        client.post(listing, {"action": "revoke", "_selected_action": link.pk})
        assert SharedLink.objects.get().is_live is is_live
