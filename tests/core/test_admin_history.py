from django.urls import reverse

from tests.support.contracts import make_party
from tests.support.forms import signed_in, text_of


def test_the_admin_s_history_is_the_organisation_s_own_log(officer, outsider):
    address = reverse("admin:contracts_party_history", args=[make_party(officer, "Mops").pk])
    page = signed_in(officer).get(address, follow=True)
    assert page.request["PATH_INFO"] == reverse("history:log")
    assert "Mops" in text_of(page)
    assert signed_in(outsider).get(address).status_code == 404
