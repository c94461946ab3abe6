"""Every POST form of the product is guarded against repeats, and against staleness if it edits."""

import json
import re
from types import SimpleNamespace
from urllib.parse import urljoin, urlsplit

import lxml.html
from django.db import transaction
from django.http import HttpResponse
from django.urls import resolve

from core import edits, submissions
from core.submissions.middleware import is_guarded
from core.submissions.tags import forms_in
from tests.support.forms import text_of
from tests.support.routes import crawl, is_page, route_name, visitor
from tests.support.shared import ROOT

STALE = "this record was changed after you opened the form"

# They save nothing, or the same thing each time.
REPEATABLE = ["language", "indexation:calculator"]

# They add something. What they begin with is a suggestion, not a record that they would overwrite.
SUGGESTING = [
    r"\w+:new(_\w+)?",
    "indexation:(share|sign)",
    "admin:lending_agreement_(add|facility)",
    r"admin:lending_deadline_\w+",
    "admin:lending_facility_action",
    "admin:lending_insuredevent_benefit",
]


def test_every_post_form_in_a_template_takes_the_hidden_fields():
    """This reaches the forms that a record shows only in some states."""
    forms = [
        (path.name, form)
        for path in (ROOT / "templates").rglob("*.html")
        for form in re.findall(r"<form\b.*?</form>", path.read_text(), re.DOTALL)
        if re.search(r"method=\W?post", form, re.IGNORECASE)
    ]
    assert len(forms) > 30
    assert [name for name, form in forms if "{% csrf_token %}" not in form] == []


def notices_a_change(client, target, began_with):
    page = json.loads(began_with)
    page["fields"] = dict.fromkeys(page["fields"], ("other", "other"))
    with transaction.atomic():
        typed = dict.fromkeys(page["fields"], "987654") | {edits.FIELD: json.dumps(page)}
        response = client.post(target, typed)
        transaction.set_rollback(True)
    return STALE in text_of(response) if is_page(response) else False


def is_prefilled(form, fields):
    """With more than a model's defaults."""
    return any(
        form.initial.get(one.name) not in (None, "", [], one.field.initial) for one in fields
    )


def among(address, patterns):
    return any(re.fullmatch(pattern, route_name(address)) for pattern in patterns)


def faults(client, address, response):
    shown = list(forms_in(response.context)) if response.context else []
    for element in lxml.html.fromstring(response.content).forms:
        if element.method != "POST":
            continue
        target = urljoin(address, element.action or "").partition("#")[0]
        name = route_name(target)
        if not element.fields.get(submissions.FIELD):
            yield f"{name} has no key"
        if name in REPEATABLE:
            continue
        if not is_guarded(resolve(urlsplit(target).path).func):
            yield f"{name} is marked as repeatable"
        for form in shown:
            own = [field for field in form.visible_fields() if field.html_name in element.inputs]
            if own and edits.edits_record(form):
                if not notices_a_change(client, target, element.fields[edits.FIELD]):
                    yield f"{name} saves a stale form"
            elif is_prefilled(form, own) and not among(target, SUGGESTING):
                yield f"{name} is prefilled: use core.edits.editing, or list it as suggesting"


def test_every_form_on_every_page_is_guarded(demo, monkeypatch):
    client, pages, found = visitor(demo.administrator), [], set()

    def get(address):
        """Each page is judged as the crawl fetches it, and the API is passed by."""
        response = HttpResponse(status=204) if "/api/" in address else client.get(address)
        if is_page(response):
            pages.append(address)
            found.update(faults(client, address, response))
        return response

    monkeypatch.setattr("tests.support.routes.visitor", lambda _: SimpleNamespace(get=get))
    crawl(demo.administrator, exports=False)
    assert len(pages) > 100
    assert not found, "\n".join(sorted(found))
