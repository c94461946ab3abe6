"""A program that adds a third adjustment, uses the product, and prints what it saw as JSON.

It is a process of its own, since the models take their columns as they are imported.
"""

import io
import json
import sys
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, ClassVar

import django
import openpyxl

from core.steps import Step
from core.terms import Term
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.adjustments.base import Adjustment, Mistake, Percentage


@dataclass(frozen=True, kw_only=True)
class Toll(Adjustment):
    road_toll: Annotated[
        Decimal | None, Term("road toll, %", least=0, most=50, digits=7, places=4, section="Roads")
    ] = None

    key = "toll"
    percent_field = "toll_percent"
    amount_field = "toll_adjustment"
    label = "toll adjustment"
    short_label = "Toll"
    percent_label = "toll, %"
    part_of_price = "%(amount)s for tolls"
    sentences: ClassVar = {
        "freight.toll-adjustment": "Toll: %(base_price)s × %(percent)s = %(amount)s.",
        "freight.cause.toll-left-out": "The toll of %(percent)s was left out.",
    }

    def percentage(self, order, standing):
        return self.road_toll and Percentage(None, self.road_toll)

    @classmethod
    def explain(cls, mistake, percent, month):
        if mistake is Mistake.LEFT_OUT:
            return Step("freight.cause.toll-left-out", {"percent": percent})
        return None


def add_columns():
    """What its migration would do."""
    from django.apps import apps
    from django.db import connection

    with connection.schema_editor() as editor:
        for model in apps.get_app_config("freight").get_models():
            for field in model._meta.fields:
                if "toll" in field.name:
                    editor.add_field(model, field)


def use_it():
    from django.test import Client
    from django.urls import reverse
    from django.utils.html import strip_tags

    from core.models import Organisation, Role
    from tests.support import freight
    from tests.support.api import api_client
    from tests.support.documents import body, pdf_text
    from tests.support.people import make_user

    by = make_user(Role.OFFICER, Organisation.objects.create(name="Made-up shipper"))
    client, api = Client(), api_client(by)
    client.force_login(by)

    def fetch(route, *ids, **query):
        return body(client.get(reverse(f"freight:{route}", args=ids), query))

    def page(route, *ids, **query):
        return " ".join(strip_tags(fetch(route, *ids, **query).decode()).split())

    def rows(content, sheet):
        book = openpyxl.load_workbook(io.BytesIO(content))
        return [[str(cell) for cell in row] for row in book[sheet].values]

    scheme = freight.set_fuel(by, freight.make_scheme(by, side="shipper"))
    address = f"/api/v1/freight/schemes/{scheme.pk}/"
    refusal = api.patch(address, {"road_toll": "51"})
    api.patch(address, {"road_toll": "7.95"})
    contract = freight.make_freight_contract(by, scheme, card="")
    order = freight.take_order(by, contract)
    waited = order.state
    freight.enter_factor(by, scheme, "2021-02", "-12.66")
    freight.enter_fuel(by, scheme, "2021-03", "13.7")
    invoice = freight.upload_invoice(by, contract, "T-1,1263.00")
    return {
        "refusal": refusal.status_code,
        "waited": waited,
        "form": page("edit_scheme", scheme.pk),
        "scheme": page("scheme", scheme.pk),
        "order": page("order", order.pk),
        "export": fetch("orders", export="csv").decode(),
        "statements": page("statements"),
        "statement": pdf_text(fetch("statement", contract.seller_id)),
        "workbook": rows(fetch("statement", contract.seller_id, format="xlsx"), "Orders"),
        "invoice": page("invoice", invoice.pk),
        "claim": pdf_text(fetch("claim", invoice.pk)),
        "claim_workbook": rows(fetch("claim", invoice.pk, format="xlsx"), "Claim"),
        "api_order": api.get(f"/api/v1/freight/orders/{order.pk}/").json(),
        "api_totals": api.get("/api/v1/freight/statements/").json()["results"][0],
    }


if __name__ == "__main__":
    ADJUSTMENTS.append(Toll)
    django.setup()
    import time_machine
    from django.test.utils import setup_test_environment

    setup_test_environment()
    add_columns()
    with time_machine.travel("2021-03-22 09:00Z"):
        json.dump(use_it(), sys.stdout)
