"""Runs each form's view in one transaction with its receipt, and again if it loses a race."""

import logging
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core import edits, races, submissions
from core.locks import exclusive
from core.submissions import receipts
from core.submissions.models import Receipt

logger = logging.getLogger(__name__)


@dataclass
class _Attempt:
    stack: ExitStack
    is_atomic: bool = False
    receipt: Receipt | None = None
    edit: edits.Edit = field(default_factory=edits.Edit)
    lost_race: bool = False


def _attempt_of(request: HttpRequest) -> _Attempt | None:
    return vars(request).get("form_attempt")


def is_guarded(view: Callable[..., Any]) -> bool:
    return not getattr(view, "is_repeatable", False)


class FormGuard:
    """Comes after the middleware for messages. A form without the hidden fields runs as it is."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or request.path.startswith("/api/"):
            return self.get_response(request)
        # The second attempt sees the winner's row, so the form refuses it beside the field.
        for _ in range(2):
            if (response := self._attempt(request)) is not None:
                return response
            for _name, files in request.FILES.lists():
                for file in files:
                    file.seek(0)
        return render(request, "409.html", {"advice": races.message()}, status=409)

    def _attempt(self, request: HttpRequest) -> HttpResponse | None:
        said = receipts.said(request)
        earlier, stands = len(said), False
        try:
            with ExitStack() as stack:
                attempt = vars(request)["form_attempt"] = _Attempt(stack)
                response = self.get_response(request)
                failed = attempt.lost_race or response.status_code >= 500
                if attempt.is_atomic and (failed or transaction.get_rollback()):
                    transaction.set_rollback(True)
                elif attempt.receipt:
                    adds = not attempt.edit.of_a_record
                    receipts.settle(request, response, attempt.receipt, adds=adds)
            stands = not failed
        finally:
            if not stands:
                del said[earlier:]
        return None if attempt.lost_race else response

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *arguments: object
    ) -> HttpResponse | None:
        """By now the form's origin and its sender have been checked."""
        attempt = _attempt_of(request)
        if not (attempt and is_guarded(view) and request.user.is_authenticated):
            return None
        has_key, may_be_stale = request.POST.get(submissions.FIELD), request.POST.get(edits.FIELD)
        if not (has_key or may_be_stale):
            return None
        if getattr(view, "calls_outside", False):
            page = zlib.crc32(request.path.encode())
            attempt.stack.enter_context(exclusive("form", page, wait=True))
        else:
            attempt.stack.enter_context(transaction.atomic())
            attempt.is_atomic = True
        if may_be_stale:
            attempt.edit = attempt.stack.enter_context(edits.holding_rows())
        if has_key:
            receipt = receipts.claim(request)
            if receipt.location:
                return receipts.repeat(request, receipt)
            attempt.receipt = receipt
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        attempt = _attempt_of(request)
        if not (attempt and races.is_lost(error)):
            return None
        logger.warning("%s lost a race: %s", request.path, error)
        attempt.lost_race = True
        return HttpResponse(status=409)
