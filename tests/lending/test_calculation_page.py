"""docs/calculate-loan.md names every field that is declared, and its example is right."""

import json
import re

import pytest
from rest_framework.serializers import ChoiceField, Serializer

from lending.api.loan_requests import serializer_for
from lending.hooks.calculations import LoanRequestSerializer, LoanResultSerializer
from lending.rules.events import EVENT_TYPES
from tests.support.shared import ROOT, calculate

PAGE = (ROOT / "docs/calculate-loan.md").read_text(encoding="utf-8")
REQUEST, EVENTS, RESULT = re.split(r"^## (?:Events|Result)$", PAGE, flags=re.MULTILINE)
ROWS = dict(re.findall(r"^\| `(\w+)` \|(.*)", EVENTS, re.MULTILINE))


def named(text):
    return set(re.findall(r"`([\w-]+)`", text))


def declared(field, but=()):
    """The names of its fields at any depth, and their choices."""
    field = getattr(field, "child", field)
    if isinstance(field, ChoiceField):
        return set(field.choices)
    if not isinstance(field, Serializer):
        return set()
    inner = (declared(one) for name, one in field.fields.items() if name not in but)
    return set(field.fields).union(*inner)


def test_the_request_and_the_result_are_named_in_full():
    assert {"spread_percent", "credit-limit"} <= declared(LoanRequestSerializer())
    assert declared(LoanRequestSerializer()) - named(REQUEST) == set()
    assert declared(LoanResultSerializer(), but=("steps", "warnings")) - named(RESULT) == set()


def test_the_events_are_listed_in_the_order_of_a_day():
    assert list(ROWS) == sorted(EVENT_TYPES, key=lambda name: EVENT_TYPES[name].place_in_day)


@pytest.mark.parametrize("name", EVENT_TYPES)
def test_an_events_row_names_its_fields_and_those_required(name):
    fields = dict(serializer_for(EVENT_TYPES[name])().fields)
    del fields["type"], fields["on"]
    assert fields.keys() - named(ROWS[name]) == set()
    in_bold = set(re.findall(r"\*\*`(\w+)`\*\*", ROWS[name]))
    assert in_bold == {key for key, field in fields.items() if field.required}


@pytest.mark.django_db
def test_the_example():
    request = re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1]
    dues = re.search(r"Its `dues` are `(.*)`", PAGE)[1]
    assert calculate("loan", json.loads(request))["dues"] == json.loads(dues)
