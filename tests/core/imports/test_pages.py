from datetime import timedelta
from pathlib import Path

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from core.forms import ScopedForm
from core.imports import progress, services
from core.imports.models import Import
from core.jobs.execution import run_now, run_pending
from core.models import User
from core.tables import limits
from tests.support.sample_importer import PeopleImporter, imported
from tests.support.saved_ways import as_workbook

NEW = "/imports/new/people/"
FILE = b"Login;Share\na;1,5\nb;2\nc;3\n"
PEOPLE = {"a": "1.5", "b": "2", "c": "3"}


@pytest.fixture(autouse=True)
def _signed_in(client, officer):
    client.force_login(officer)


@pytest.fixture
def big(monkeypatch):
    monkeypatch.setattr(PeopleImporter, "quick_bytes", 10)


def upload(client, content=FILE, url=NEW, **fields):
    return client.post(url, {"file": SimpleUploadedFile("p.csv", content), **fields}, follow=True)


def send(client, **fields):
    """Submit the latest import's form as it is shown, with these changes."""
    url = Import.objects.first().get_absolute_url()
    shown = {field.name: field.value() or "" for field in client.get(url).context["form"]}
    return client.post(url, shown | fields, follow=True)


def test_a_file_is_previewed_and_then_imported(client):
    page = upload(client).text
    assert "3 rows are ready to import" in page
    assert "To add: 3." in page
    assert '<td class="number">1.5</td>' in page
    assert imported() == {}
    assert "Added: 3." in send(client, confirm="").text
    assert imported() == PEOPLE
    assert "p.csv" in client.get("/imports/").text


def test_the_same_file_again_adds_nothing(client):
    for _ in range(2):
        upload(client)
        page = send(client, confirm="")
    assert "it adds nothing" in page.text
    assert imported() == PEOPLE


def test_problems_are_listed_and_the_file_cannot_be_confirmed(client):
    page = upload(client, FILE + b"d;<b>\na;7\n")
    assert [(p["row"], p["column"]) for p in page.context["upload"].problems] == [
        (5, "Share"),
        (6, "Share"),
    ]
    assert "“&lt;b&gt;” is not a number." in page.text
    assert "has not passed its check" in send(client, confirm="").text
    assert imported() == {}


def test_what_is_ambiguous_is_asked_and_the_answer_can_be_changed(client):
    assert "What does “1,234” mean in row 2" in upload(client, b"Login;Share\na;1,234\n").text
    assert "This field is required" in send(client).text
    send(client, **{"answer-decimal.share": "point"})
    # A changed answer is previewed first, even when “Import” was pressed.
    send(client, confirm="", **{"answer-decimal.share": "comma"})
    assert imported() == {}
    send(client, confirm="")
    assert imported() == {"a": "1.234"}


def test_an_unknown_heading_is_asked_for_and_a_column_can_be_moved(client):
    assert "no column headed “Login”" in upload(client, b"Who,Share,Net\na,1,2\n").text
    send(client, **{"answer-column.username": "A"})
    send(client, **{"answer-column.share": "C"})
    send(client, confirm="")
    assert imported() == {"a": "2"}


def test_choosing_another_sheet_forgets_where_its_columns_were(client):
    sheets = {"One": [["Login", "Share", "X"], ["a", 1, 2]], "Two": [["Share", "Login"], [5, "b"]]}
    upload(client, as_workbook(sheets))
    send(client, **{"answer-sheet": "One"})
    send(client, **{"answer-column.share": "B", "answer-column.username": "C"})
    send(client, **{"answer-column.username": "A"})
    send(client, **{"answer-sheet": "Two"})
    send(client, confirm="")
    assert imported() == {"b": "5"}


def test_what_changed_since_the_preview_refuses_the_whole_file(client, organisation):
    upload(client)
    User.objects.create(username="c", last_name="9", organisation=organisation)
    assert "This login has another share." in send(client, confirm="").text
    assert imported() == {"c": "9"}


def test_a_big_file_is_checked_and_imported_in_the_background(client, big, monkeypatch):
    assert "is being checked" in upload(client).text
    run_pending()
    assert "is being imported" in send(client, confirm="").text
    assert imported() == {}
    url, seen, report = f"/imports/{Import.objects.get().pk}/progress/", [], progress.report

    def watched(*arguments):
        report(*arguments)
        seen.append(client.get(url).json())

    monkeypatch.setattr(progress, "report", watched)
    run_pending()
    assert [(step["done"], step["total"]) for step in seen] == [(2, 3), (3, 3)]
    assert client.get(url).json()["state"] == "done"
    assert imported() == PEOPLE


def test_a_fault_in_the_background_saves_nothing_and_is_shown(client, big, monkeypatch):
    upload(client)
    run_pending()
    send(client, confirm="")
    monkeypatch.setattr(PeopleImporter, "finish", lambda self: 1 / 0)
    run_pending()
    assert "a fault of the system" in client.get(Import.objects.get().get_absolute_url()).text
    assert imported() == {}


def test_a_role_lost_while_the_file_waits_stops_the_import(client, big, officer):
    upload(client)
    run_pending()
    send(client, confirm="")
    User.objects.filter(pk=officer.pk).update(role="viewer")
    run_pending()
    assert (Import.objects.get().state, imported()) == ("refused", {})


def test_a_second_click_on_import_changes_nothing(client, officer):
    upload(client)
    stale = Import.objects.get()
    send(client, confirm="")
    assert services.confirm(upload=stale, by=officer).added == 3


def test_a_file_over_the_limit_is_refused_beside_its_field(client, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "larger than the limit" in upload(client).context["form"].errors["file"][0]
    assert not Import.objects.exists()


@pytest.mark.parametrize("query", ["", "?as=csv"])
@pytest.mark.parametrize("language", ["en", "lt", "pl"])
def test_the_template_imports_as_it_is(client, query, language):
    client.cookies["django_language"] = language
    upload(client, client.get(f"{NEW}template/{query}").getvalue())
    send(client, confirm="")
    assert imported() == {"clerk": "12.5"}


def test_an_untouched_option_does_not_hold_the_import_back(client, monkeypatch):
    class Options(ScopedForm):
        year = forms.IntegerField()
        since_on = forms.DateField()

    monkeypatch.setattr(PeopleImporter, "options_form", Options)
    upload(client, year="2015", since_on="2024-03-31")
    send(client, confirm="", year="2025")
    assert imported() == {}
    send(client, confirm="")
    assert imported() == PEOPLE


def test_target_and_options_reach_the_importer(client, monkeypatch, viewer, outsider):
    class Options(ScopedForm):
        year = forms.IntegerField(max_value=2099)

    seen = []
    monkeypatch.setattr(PeopleImporter, "target_model", User)
    monkeypatch.setattr(PeopleImporter, "options_form", Options)
    monkeypatch.setattr(PeopleImporter, "finish", lambda s: seen.append((s.target, s.options)))
    assert client.get(f"{NEW}?target={outsider.pk}").status_code == 404
    assert set(upload(client, target=outsider.pk, year=3000).context["form"].errors) == {
        "target",
        "year",
    }
    upload(client, url=f"{NEW}?target={viewer.pk}", year=2020)
    send(client, year=2021)
    assert seen == [(viewer, {"year": 2020}), (viewer, {"year": 2021})]


def test_a_viewer_only_looks_and_an_outsider_finds_nothing(client, viewer, outsider):
    upload(client)
    url = Import.objects.get().get_absolute_url()
    client.force_login(viewer)
    assert client.get(f"{url}file/").getvalue() == FILE
    assert {client.post(path).status_code for path in (NEW, url, f"{url}discard/")} == {403}
    client.force_login(outsider)
    assert {client.get(url + end).status_code for end in ("", "file/", "progress/")} == {404}


def test_unfinished_uploads_can_be_discarded_and_go_after_a_month(
    client, django_capture_on_commit_callbacks
):
    upload(client)
    send(client, confirm="")
    upload(client)
    upload(client)
    discarded, abandoned, done = Import.objects.all()
    with django_capture_on_commit_callbacks(execute=True):
        for row in (discarded, done):
            client.post(f"{row.get_absolute_url()}discard/")
        run_now("imports.tidy")
        assert list(Import.objects.all()) == [abandoned, done]
        run_now("imports.tidy", on=timezone.localdate() + timedelta(days=31))
    assert list(Import.objects.all()) == [done]
    kept = [Path(row.file.path).exists() for row in (discarded, abandoned, done)]
    assert kept == [False, False, True]


def test_the_chooser_the_export_and_the_admin_show(client):
    upload(client)
    assert NEW in client.get("/imports/new/").text
    assert b"p.csv,People" in client.get("/imports/?export=csv").getvalue()
    admin = f"/admin/imports/import/{Import.objects.get().pk}/change/"
    assert "p.csv" in client.get(admin).text
