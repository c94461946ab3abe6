import hashlib
import json
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import user_of
from core.api.models import IdempotentCall
from core.api.proposals import accepted
from core.api.protocol import Conflict
from core.approvals.guard import NeedsApproval
from core.approvals.services import submit

HEADER = "Idempotency-Key"

Handler = TypeVar("Handler", bound=Callable[..., Response])


def _fingerprint(request: Request) -> str:
    call = [user_of(request).pk, request.method, request.path, request.data]
    return hashlib.sha256(json.dumps(call, sort_keys=True, default=str).encode()).hexdigest()


def is_repeat(handler: object, request: Request) -> bool:
    """Whether the handler will not run, since the key has been used."""
    key = request.headers.get(HEADER, "").strip()
    calls = IdempotentCall.objects.filter(organisation=user_of(request).organisation_id)
    is_keyed = hasattr(handler, "is_idempotent") and key.isprintable()
    return is_keyed and calls.filter(key=key).exists()


def _answer(run: Callable[[], Response]) -> Response:
    """A proposal is an answer like any other: a retry after its approval must not make another."""
    try:
        with transaction.atomic():
            return run()
    except NeedsApproval as error:
        return Response(**accepted(submit(error.proposal)))


def _replayed(call: IdempotentCall) -> Response:
    headers = {"Idempotent-Replayed": "true"}
    if call.status == 202 and (proposal := (call.answer or {}).get("proposal")):
        headers["Location"] = reverse("api:proposal-detail", args=[proposal["id"]])
    return Response(call.answer, call.status, headers=headers)


def idempotent(handler: Handler) -> Handler:
    """For a call that moves money or signs: the same key gives the first answer again.

    The key is stored in the call's own transaction. A refused call so leaves the key free, and a
    second call made at the same moment waits for the first.
    """

    @wraps(handler)
    @transaction.atomic
    def once(view: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
        key = request.headers.get(HEADER, "").strip()
        if not (0 < len(key) <= 200 and key.isprintable()):
            text = _("Send this header, with a value of your own of up to 200 characters.")
            raise ValidationError({HEADER: [text]})
        fingerprint = _fingerprint(request)
        call, first = IdempotentCall.objects.get_or_create(
            organisation_id=user_of(request).organisation_id,
            key=key,
            defaults={"fingerprint": fingerprint},
        )
        if call.fingerprint != fingerprint:
            raise Conflict(_("This idempotency key was used for a different request."))
        if not first:
            return _replayed(call)
        response = _answer(lambda: handler(view, request, *args, **kwargs))
        call.status = response.status_code
        call.answer = json.loads(JSONRenderer().render(response.data) or "null")
        call.save()
        return response

    vars(once)["is_idempotent"] = True
    header = OpenApiParameter(
        HEADER,
        {"type": "string", "minLength": 1, "maxLength": 200},
        OpenApiParameter.HEADER,
        required=True,
        description="Any value of your own. Sending the call again with it changes nothing.",
    )
    return cast(Handler, extend_schema(parameters=[header])(once))
