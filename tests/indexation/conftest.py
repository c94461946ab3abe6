import html
from datetime import UTC, datetime

import pytest
import time_machine
from django.urls import reverse
from django.utils.html import strip_tags

from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, worked_example


@pytest.fixture
def contract(officer):
    worked_example()
    rates = {"A": "100.00", "B": "12.35"}
    return make_indexed_contract(officer, rates, value="200000.00")


@pytest.fixture
def draft(officer, contract):
    return make_request(officer, contract)


class Visitor:
    """Opens indexation's pages by name, and gives their text."""

    def __init__(self, client):
        self.client = client

    def as_(self, user):
        self.client.force_login(user)
        return self

    def open(self, url):
        self.page = self.client.get(url, follow=True)
        return self.text

    def get(self, name, row=None, query=""):
        return self.open(self._url(name, row, query))

    def post(self, name, row=None, /, query="", **data):
        self.page = self.client.post(self._url(name, row, query), data, follow=True)
        return self.text

    def submit(self, name, row=None, /, query="", **changes):
        """Send the page's form as it is shown, with these fields typed over."""
        self.get(name, row, query)
        shown = {field.name: field.value() for field in self.page.context["form"]}
        data = {key: value for key, value in (shown | changes).items() if value is not None}
        return self.post(name, row, query, **data)

    def _url(self, name, row, query):
        return reverse(f"indexation:{name}", args=[row.pk] if row else []) + query

    @property
    def text(self):
        assert self.page.status_code == 200
        return " ".join(html.unescape(strip_tags(self.page.text)).split())

    @property
    def errors(self):
        return self.page.context["form"].errors


@pytest.fixture
def visitor(client, officer):
    return Visitor(client).as_(officer)


@pytest.fixture
def in_july_2022():
    """Today is the day of the worked example's request. Name it before the other fixtures."""
    with time_machine.travel(datetime(2022, 7, 25, 9, tzinfo=UTC)):
        yield


@pytest.fixture
def round_figures(db):
    """Up 20% by July 2022, 20% more by August 2023, and 25% more by September 2024."""
    values = {"2021-06": "100.00", "2022-06": "120.00", "2023-07": "144.00", "2024-08": "180.00"}
    put("lt-hicp", values, base=2015)
