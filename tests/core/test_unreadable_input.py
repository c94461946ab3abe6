"""Broken characters, oversized requests, ids that are none, and narrow code pages."""

import json
import subprocess

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from contracts.models import Party
from tests.support.api import api_client
from tests.support.forms import signed_in, text_of
from tests.support.installations import MANAGE

SURROGATE = "The text holds a broken character (a lone surrogate). Send it as valid UTF-8."
BROKEN = [
    (rb'{"series": "a\ud800"}', "series"),
    (b'{"series": "\xed\xa0\x80"}', "series"),
    (rb'{"a\udfff": 1}', r"a\udfff"),
    (rb'[{}, {"terms": {"rates": ["1", "\udc00"]}}]', "[1].terms.rates[1]"),
]


@pytest.mark.parametrize(("body", "field"), BROKEN)
def test_a_lone_surrogate_is_refused_and_placed(officer, tmp_path, body, field):
    for route in ("calculations/index-ratio", "parties"):
        reply = api_client(officer).post(f"/api/v1/{route}/", body, content_type="application/json")
        assert reply.status_code == 400
        assert reply.json()["error"]["fields"] == [{"field": field, "message": SURROGATE}]
    (tmp_path / "request.json").write_bytes(body)
    with pytest.raises(CommandError) as refusal:
        call_command("calculate", "index-ratio", str(tmp_path / "request.json"))
    assert (str(refusal.value), refusal.value.returncode) == (f"{field}: {SURROGATE}", 2)


def test_a_whole_pair_is_a_character(officer):
    body = rb'{"name": "\ud83d\ude00"}'
    api_client(officer).post("/api/v1/parties/", body, content_type="application/json")
    assert Party.objects.get().name == "😀"


def test_a_charset_cannot_bring_one_into_a_form_or_an_address(officer):
    browser, kind = signed_in(officer), f"{MULTIPART_CONTENT}; charset=utf-7"
    body = encode_multipart(BOUNDARY, {"name": "+2AA-"})
    for reply in (
        browser.generic("POST", reverse("contracts:new_party"), body, kind),
        browser.get("/contracts/?q=%2B2AA-", CONTENT_TYPE="text/plain; charset=utf-7"),
    ):
        assert reply.status_code == 400
        assert SURROGATE in text_of(reply)


def test_nor_can_a_command_s_argument(db):
    with pytest.raises(CommandError, match="lone surrogate"):
        call_command("export_journal", "--organisation", "\udcff")


def oversized():
    files = [SimpleUploadedFile("a.txt", b"a") for _ in range(101)]
    return {
        "may hold 2.5 MB": {"name": "x" * 3_000_000},
        "too many fields. The limit is 1,000": {"name": ["x"] * 1001},
        "too many files. The limit is 100": {"file": files},
    }


@pytest.mark.parametrize("cause", oversized())
def test_an_oversized_request_is_told_the_limit(officer, cause):
    reply = api_client(officer).post("/api/v1/attachments/", oversized()[cause], format="multipart")
    assert (reply.status_code, reply.json()["error"]["code"]) == (413, "too_large")
    assert cause in reply.json()["error"]["message"]
    page = signed_in(officer).post(reverse("contracts:new_party"), oversized()[cause])
    assert page.status_code == 413
    assert cause in text_of(page)


@pytest.mark.parametrize(
    ("method", "address", "options", "status"),
    [
        ("post", "v1/calculations/loan/", {"data": ["x" * 3_000_000]}, 413),
        ("get", "v1/parties/?" + "a&" * 1001, {}, 413),
        ("get", "v1/parties/%00/", {}, 400),
        ("get", "v1/parties/", {"headers": {"Host": "elsewhere.example"}}, 400),
        ("get", "v2/parties/", {}, 404),
    ],
    ids=["body", "query", "null", "host", "version"],
)
def test_what_django_itself_refuses_has_the_api_s_shape(officer, method, address, options, status):
    reply = getattr(api_client(officer), method)(f"/api/{address}", **options)
    assert reply.status_code == status
    assert set(reply.json()["error"]) == {"code", "message", "fields"}


@pytest.mark.parametrize("text", ["abc", "9" * 25])
@pytest.mark.parametrize(
    ("screen", "field"), [("contracts/contract", "buyer"), ("freight/tariff", "contract")]
)
def test_the_admin_takes_no_such_thing_for_an_id(officer, screen, field, text):
    browser = signed_in(officer)
    refused = browser.post(f"/admin/{screen}/add/", {field: text})
    assert "Select a valid choice" in refused.context["adminform"].form.errors[field][0]
    assert browser.get(f"/admin/{screen}/add/", {field: text}).status_code == 200
    assert browser.get(f"/admin/{screen}/", {field: text}).url.endswith("?e=1")
    assert browser.get(f"/admin/{screen}/", {"id__in": f"1,{text}"}).url.endswith("?e=1")
    assert browser.get(f"/admin/{screen}/", {"q": text}).status_code == 200


def test_piped_output_is_right_under_a_windows_code_page(processes, officer):
    def piped(code_page, *arguments, stdin=b""):
        env = processes.env | {"PYTHONIOENCODING": code_page}
        done = subprocess.run([*MANAGE, *arguments], env=env, input=stdin, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    request = {
        "product": "credit-limit",
        "amount": "1000",
        **dict.fromkeys(["in_force_on", "last_granting_on"], "2024-01-10"),
        "maturity_on": "2024-03-10",
        "interest": {"fixed_percent": "7"},
        "events": [{"on": "2024-01-10", "type": "drawdown", "amount": "1000"}],
    }
    narrow, wide = (
        piped(code_page, "calculate", "loan", "-", stdin=json.dumps(request).encode())
        for code_page in ("cp437", "utf-8")
    )
    assert not wide.isascii()
    assert json.loads(narrow.decode("cp437")) == json.loads(wide.decode())
    said = piped("cp1252", "create_organisation", "Šiaulių žuvis", "a@example.org")
    assert "Šiaulių žuvis" in said.decode()


def test_a_piped_refusal_keeps_its_letters_under_a_windows_code_page(processes, officer):
    env = processes.env | {"PYTHONIOENCODING": "cp437"}
    done = subprocess.run([*MANAGE, "export_series", "žuvis"], env=env, capture_output=True)
    assert (done.returncode, "“žuvis”" in done.stderr.decode()) == (2, True)
