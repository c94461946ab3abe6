import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.api import api_client
from tests.support.sample_importer import imported

IMPORTS = "/api/v1/imports/"


def upload(api, **fields):
    body = {"kind": "people", "file": SimpleUploadedFile("p.csv", b"username;share\na;1,234\n")}
    return api.post(f"{IMPORTS}upload/", body | fields, format="multipart")


def test_upload_answer_and_confirm(officer):
    api = api_client(officer)
    asked = upload(api).json()
    assert (asked["state"], asked["questions"][0]["key"]) == ("asking", "decimal.share")
    url = f"{IMPORTS}{asked['id']}/"
    assert api.post(f"{url}confirm/", headers={"Idempotency-Key": "1"}).status_code == 400
    ready = api.post(f"{url}answers/", {"answers": {"decimal.share": "comma"}}).json()
    assert (ready["state"], ready["added"], imported()) == ("ready", 1, {})
    done = api.post(f"{url}confirm/", headers={"Idempotency-Key": "1"}).json()
    assert (done["state"], imported()) == ("done", {"a": "1.234"})
    assert api.delete(url).status_code == 400
    assert api.get(f"{url}file/").getvalue().startswith(b"username")
    assert [row["id"] for row in api.get(f"{IMPORTS}?state=done").json()["results"]] == [done["id"]]


def test_answers_may_come_with_the_file(officer):
    assert upload(api_client(officer), answers='{"decimal": "comma"}').json()["state"] == "ready"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("kind", "unknown"),
        ("file", "text"),
        ("answers", "{"),
        ("answers", "[1]"),
        ("answers", '{"a\\u0000": "b"}'),
        ("options", '{"unknown": "1"}'),
    ],
)
def test_a_bad_request_names_its_field(officer, field, value):
    reply = upload(api_client(officer), **{field: value})
    assert (reply.status_code, reply.json()["error"]["fields"][0]["field"]) == (400, field)


def test_roles_and_organisations_hold(officer, viewer, outsider):
    url = f"{IMPORTS}{upload(api_client(officer)).json()['id']}/"
    assert upload(api_client(viewer)).status_code == 403
    assert api_client(outsider).delete(url).status_code == 404
    assert api_client(officer).delete(url).status_code == 204


def test_kinds_list_their_columns_and_have_a_template(viewer):
    api = api_client(viewer)
    kinds = {kind["key"]: kind for kind in api.get("/api/v1/import-kinds/").json()}
    assert [column["key"] for column in kinds["people"]["columns"]] == ["username", "share", "from"]
    assert api.get("/api/v1/import-kinds/people/template/").getvalue().startswith(b"PK")
