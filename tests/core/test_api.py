import re
from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.test import APIRequestFactory, force_authenticate
from rest_framework.throttling import UserRateThrottle
from rest_framework.views import APIView

from core.api.idempotency import idempotent
from core.api.models import Token
from core.models import Counter
from tests.support.api import api_client

USERS = "/api/v1/users/"


@pytest.fixture
def secret(client, officer):
    client.force_login(officer)
    page = client.post(reverse("tokens"), {"name": "ERP", "expires_on": timezone.localdate()})
    return re.search(r"rb_[\w-]+", page.text)[0]


def call(client, secret):
    return client.get(USERS, headers={"Authorization": f"Bearer {secret}"})


def test_a_token_is_shown_once_and_stored_hashed(client, secret):
    assert call(client, secret).status_code == 200
    assert secret not in client.get(reverse("tokens")).text
    assert secret[3:] not in str(list(Token.objects.values()))


def test_a_token_ends_with_its_last_day(client, secret):
    with time_machine.travel(timezone.now() + timedelta(hours=25)):
        assert call(client, secret).status_code == 401


def test_a_revoked_token_is_refused(client, secret):
    client.post(reverse("revoke-token", args=[Token.objects.get().pk]))
    assert call(client, secret).json()["error"] == {
        "code": "authentication_failed",
        "message": "The token is unknown, expired or revoked.",
        "fields": [],
    }


def test_a_colleague_cannot_revoke_a_token(client, secret, approver):
    client.force_login(approver)
    assert client.post(reverse("revoke-token", args=[Token.objects.get().pk])).status_code == 403
    assert call(client, secret).status_code == 200


def test_a_browser_session_is_no_token(client, officer):
    client.force_login(officer)
    assert client.get(USERS).status_code == 401


def test_lists_are_filtered_and_paged(viewer, officer, approver, outsider):
    api = api_client(viewer)
    page = api.get(USERS, {"page_size": 2}).json()
    assert (page["count"], len(page["results"])) == (3, 2)
    assert [row["id"] for row in api.get(USERS, {"role": "officer"}).json()["results"]] == [
        officer.pk
    ]


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("get", f"{USERS}?role=king", 400, "invalid"),
        ("get", f"{USERS}999999/", 404, "not_found"),
        ("get", "/api/v1/nothing/", 404, "not_found"),
        ("delete", USERS, 405, "method_not_allowed"),
    ],
)
def test_errors_have_one_shape(officer, method, path, status, code):
    reply = getattr(api_client(officer), method)(path)
    error = reply.json()["error"]
    assert (reply.status_code, error["code"]) == (status, code)
    assert set(error) == {"code", "message", "fields"}


def test_too_many_calls_are_throttled(officer, monkeypatch):
    cache.clear()
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/hour"})
    api = api_client(officer)
    replies = [api.get(USERS) for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert int(replies[2]["Retry-After"]) > 0


class Numbering(APIView):
    @idempotent
    def post(self, request):
        number = Counter.take(organisation_id=request.user.organisation_id, name="test")
        if request.data.get("refuse"):
            raise ValidationError("No.")
        return Response({"number": number}, 201)


def take(user, key, **body):
    request = APIRequestFactory().post("/", body, headers={"Idempotency-Key": key})
    force_authenticate(request, user)
    reply = Numbering.as_view()(request)
    return reply.status_code, reply.data.get("number")


def test_the_same_key_gives_the_first_answer_again(officer, outsider):
    assert [take(officer, key) for key in "aab"] == [(201, 1), (201, 1), (201, 2)]
    assert take(outsider, "b") == (201, 1)


def test_a_key_cannot_be_reused_for_another_request(officer):
    take(officer, "a", amount="1")
    assert take(officer, "a", amount="2") == (409, None)


def test_a_refused_call_leaves_its_key_free(officer):
    assert take(officer, "a", refuse=True) == (400, None)
    assert take(officer, "") == (400, None)
    assert take(officer, "a") == (201, 1)
