"""The two settings on who changes a price, and every price at a glance."""

import uuid

from django.core.files.uploadedfile import SimpleUploadedFile

from contracts.models import Amendment, Contract, Order, Rate, RateItem, Reversal
from core.approvals.models import Proposal
from core.approvals.services import approve
from core.imports import services as imports
from freight import models as freight
from tests.support.api import api_client

_PRICED = [
    *(Contract, RateItem, Rate, Order, Amendment, Reversal),
    *(freight.Scheme, freight.CurrencyTerms, freight.Tariff, freight.CardLine),
    *(freight.Publication, freight.FuelRate, freight.TransportOrder),
]


def require(organisation, setting):
    setattr(organisation, f"requires_{setting}", True)
    organisation.save()


def prices():
    return [list(model.objects.order_by("pk").values_list()) for model in _PRICED]


def call(user, method, path, body=None):
    send = getattr(api_client(user), method)
    return send(f"/api/v1/{path}/", body, "json", headers={"Idempotency-Key": uuid.uuid4().hex})


def approve_waiting(by):
    """Gives the lines that the approver was shown."""
    proposal = approve(proposal=Proposal.objects.get(status="waiting"), by=by)
    return [tuple(text.replace("\xa0", " ") for text in one) for one in proposal.worded_changes]


def upload(by, kind, text, target=None):
    file = SimpleUploadedFile("file.csv", text.encode())
    return imports.upload_file(kind=kind, file=file, by=by, target_id=target and target.pk)
