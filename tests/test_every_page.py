"""The quick walk: every route is opened once, over the demo. tests/walks/ tries them harder."""

import re
from http import HTTPStatus

from django.test import Client

from tests.support.accounts import at_the_code, give_second_factor
from tests.support.routes import route_name, routes
from tests.walks.access_rules import NO_ROW

# The routes that show the demo's administrator nothing, by what they answer instead.
NOT_SHOWN = {
    HTTPStatus.FOUND: [
        # They lead to the product's own page.
        r"admin:(login|password_change|\w+_history)",
        "admin:lending_(valuation|policy|insuredevent)_change",
        "alerts:(assign|snooze|dismiss)",
        # Steps of signing in, and pages for a request in one state. Each has its own tests.
        r"(account|mfa|socialaccount)_\w+",
        "indexation:(settle|edit_request|confirm_day|sign|reject|withdraw|notice)",
        "indexation:(new_certificate|edit_certificate|earlier_adjustments)",
    ],
    HTTPStatus.BAD_REQUEST: ["api:(rate-in-force|request-notice|freight-quote)"],
    HTTPStatus.UNAUTHORIZED: ["socialaccount_login_error"],
    HTTPStatus.FORBIDDEN: [r"admin:(autocomplete|\w+_add|\w+_delete)"],
    HTTPStatus.METHOD_NOT_ALLOWED: [".*"],
}


def among(name, patterns):
    return any(re.fullmatch(pattern, name) for pattern in patterns)


def test_every_route_is_rendered_or_is_known_to_show_nothing(site_map):
    answered = {(route_name(address), answer.status) for address, answer in site_map.items()}
    passed = {
        name
        for name, status in answered
        if status == HTTPStatus.OK or among(name, NOT_SHOWN.get(status, []))
    }
    missed = {route.name for route in routes() if not among(route.name, NO_ROW)} - passed
    assert missed == set(), [answer for answer in answered if answer[0] in missed]
    assert [address for address, answer in site_map.items() if answer.status >= 500] == []


def test_the_page_for_a_lost_device_before_and_after_the_report(officer):
    give_second_factor(officer)
    client = at_the_code(officer)
    assert "Report it lost" in client.get("/accounts/2fa/lost/").text
    client.post("/accounts/2fa/lost/")
    assert "Your report stands" in client.get("/accounts/2fa/lost/").text


def test_the_page_for_a_form_without_its_token(db):
    page = Client(enforce_csrf_checks=True).post("/accounts/login/")
    assert (page.status_code, "The form has expired" in page.text) == (403, True)
