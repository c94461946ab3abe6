"""Every route, admin screen and API call, tried by those who should not get in."""

import io
import re
from contextlib import contextmanager
from copy import deepcopy

import lxml.html
import openpyxl
import pytest
from django.contrib import admin
from django.db import connection, transaction

from tests.support.demo import make_demo
from tests.support.documents import body
from tests.support.routes import crawl, is_page, route_name, routes, visitor
from tests.walks.access_rules import (
    ADMINISTRATORS_ONLY,
    NO_ROW,
    OPEN_TO_ALL,
    SHOWN_BY_ITS_OWNER,
    SITE_WIDE,
    VIEWERS_MAY_POST,
)

pytestmark = pytest.mark.timeout(1800)

CHANGING = ("post", "put", "patch", "delete")
VOLATILE = re.compile(rb'csrfmiddlewaretoken" value="\w+"|"[\w-]{64}"|[\w-]+\.ics|\d\d:\d\d[\d:.]*')


def among(address, patterns):
    return any(re.fullmatch(pattern, route_name(address)) for pattern in patterns)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def send(client, method, address):
    """The response, and the tables that the request wrote to. The writing is undone."""
    written, cookies = set(), client.cookies

    def watch(execute, sql, *args):
        if found := re.match(r'(?:INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"', sql):
            written.add(found[1])
        return execute(sql, *args)

    empty = {"data": {}, "content_type": "application/json"} if "/api/" in address else {}
    client.cookies = deepcopy(cookies)
    with undone(), connection.execute_wrapper(watch):
        response = getattr(client, method)(address, **({} if method == "get" else empty))
        response.body = body(response)
    client.cookies = cookies
    return response, written - {"django_session"}


def requests_for(address):
    return [(method, address) for method in ("get", *CHANGING[: 4 if "/api/" in address else 1])]


def seen(response):
    """What a response tells, without what differs on every request."""
    if response.body.startswith(b"PK") and "spreadsheet" in response["Content-Type"]:
        book = openpyxl.load_workbook(io.BytesIO(response.body))
        return response.status_code, [list(sheet.values) for sheet in book]
    return response.status_code, response.get("Location"), VOLATILE.sub(b"", response.body)


def autocompletes():
    return [
        f"/admin/autocomplete/?app_label={model._meta.app_label}"
        f"&model_name={model._meta.model_name}&field_name={field.name}"
        for model in admin.site._registry
        for field in model._meta.fields
        if field.is_relation and admin.site.is_registered(field.related_model)
    ]


def every_address(site_map):
    found = [*site_map, *autocompletes()]
    reached = set(map(route_name, found))
    missed = [route.name for route in routes() if route.name not in reached]
    assert [name for name in missed if not any(re.fullmatch(p, name) for p in NO_ROW)] == []
    return [address for address in found if route_name(address) != "account_logout"]


def answers(client, tried):
    """What each request tells, and where it writes."""
    sent = ((request, send(client, *request)) for request in tried)
    return {request: (seen(response), written) for request, (response, written) in sent}


def test_another_organisation_cannot_tell_that_the_records_exist(outsider):
    client = visitor(outsider)
    with undone():
        found = every_address(crawl(make_demo().administrator))
        tried = [
            request
            for address in found
            if not among(address, SHOWN_BY_ITS_OWNER + SITE_WIDE)
            for request in requests_for(address)
        ]
        beside_the_demo = answers(client, tried)
    alone = answers(client, tried)
    assert [request for request in tried if beside_the_demo[request] != alone[request]] == []
    assert sum(answer[0] == 404 for answer, _ in alone.values()) > len(tried) / 10


def test_an_anonymous_visitor_is_sent_to_sign_in(site_map):
    client, let_in = visitor(), []
    for address in every_address(site_map):
        for method, _ in requests_for(address):
            response, written = send(client, method, address)
            target = response.get("Location", "").partition("?")[0]
            stopped = response.status_code == 401 or target in ("/accounts/login/", "/admin/login/")
            if not among(address, OPEN_TO_ALL + SHOWN_BY_ITS_OWNER) and (written or not stopped):
                let_in.append((method, address, response.status_code))
    assert let_in == []


def offered_changes(address, response):
    """The routes that the page's forms post to."""
    page = lxml.html.fromstring(response.body, base_url=f"http://testserver{address}")
    return {
        form.action or address
        for form in page.forms
        if form.method == "POST" and form.xpath(".//button | .//input[@type='submit']")
    }


def viewer_faults(client, method, address):
    response, written = send(client, method, address)
    if among(address, ADMINISTRATORS_ONLY) and response.status_code not in (403, 404, 405):
        yield "is for administrators"
    if method != "get" and among(address, VIEWERS_MAY_POST):
        return
    if written:
        yield f"wrote to {written}"
    if is_page(response):
        offered = offered_changes(address, response)
        yield from (f"offers {form}" for form in offered if not among(form, VIEWERS_MAY_POST))
    elif method != "get" and response.status_code not in (403, 404, 405):
        same_as_reading = send(client, "get", address)[0].status_code == response.status_code
        if "/api/" in address or not same_as_reading:
            yield f"answered {response.status_code}"


def test_a_viewer_changes_nothing_and_is_offered_no_change(demo, site_map):
    found, client = every_address(site_map), visitor(demo.viewer)
    assert [
        f"{method} {address} {fault}"
        for address in found
        for method, _ in requests_for(address)
        for fault in viewer_faults(client, method, address)
    ] == []
