"""Something that is no id, wherever contracts and freight expect one."""

import pytest
from django.contrib import admin
from django.urls import reverse

from tests.support.api import api_client
from tests.support.contracts import make_contract

IDS = ["abc", "²", "9" * 30]
NAMES = [
    *("buyer", "seller", "responsible", "contract", "scheme", "series", "diesel"),
    *("item", "invoice", "order", "amendment", "target"),
]


@pytest.mark.parametrize("text", IDS)
def test_the_admins_forms_and_lists(client, officer, text):
    contract, given = make_contract(officer), dict.fromkeys(NAMES, text)
    client.force_login(officer)
    url = reverse("admin:contracts_contract_change", args=[contract.pk])
    assert {"buyer", "seller"} <= client.post(url, given).context["adminform"].errors.keys()
    for model in admin.site._registry:
        if (meta := model._meta).app_label in ("contracts", "freight"):
            name = f"admin:{meta.app_label}_{meta.model_name}"
            responses = [
                client.get(reverse(f"{name}_add"), given),
                client.post(reverse(f"{name}_add"), given),
                client.get(reverse(f"{name}_change", args=[text])),
                client.get(reverse(f"{name}_changelist"), {"scheme__id__exact": text}),
            ]
            assert {response.status_code for response in responses} <= {200, 302, 403}, name


@pytest.mark.parametrize("text", IDS)
def test_pages_and_the_api(client, officer, text):
    given, api = dict.fromkeys(NAMES, text) | {"ordered_on": "2021-03-15"}, api_client(officer)
    client.force_login(officer)
    for name in ("contracts", "tariffs", "factors", "orders", "invoices", "new_order", "quote"):
        app = "contracts" if name == "contracts" else "freight"
        assert client.get(reverse(f"{app}:{name}"), given).status_code == 200, name
    assert client.get(reverse("imports:new", args=["rates"]), given).status_code == 404
    for path in ("contracts", "rates", "orders", "freight/orders", "freight/factors"):
        assert api.get(f"/api/v1/{path}/", given).status_code == 400, path
        assert api.get(f"/api/v1/{path}/{text}/").status_code == 404, path
    query = {"contract": text, "ordered_on": "2021-03-15"}
    assert api.get("/api/v1/freight/quote/", query).status_code == 400


def test_a_party_with_a_null_character(client, officer):
    client.force_login(officer)
    form = client.post(reverse("contracts:new"), {"buyer": "a\0b"}).context["form"]
    assert form.errors["buyer"] == ["Null characters are not allowed."]
