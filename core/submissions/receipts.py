"""One sending of a form: its first time, or a repeat."""

import hashlib
import hmac
import json
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.messages.storage.base import Message
from django.contrib.messages.storage.cookie import MessageDecoder, MessageEncoder
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.translation import gettext as _

from core import submissions
from core.submissions.models import Receipt

KEPT = timedelta(days=30)

# The buttons among these only choose the page that comes next.
_NO_VALUES = {"csrfmiddlewaretoken", "another", "_save", "_continue", "_addanother"}


def said(request: HttpRequest) -> list[Message]:
    """The messages that this request has added. Reading them the public way would use them up."""
    queued: list[Message] = vars(request)["_messages"]._queued_messages
    return queued


def _content(file: UploadedFile) -> list[object]:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return [file.name, digest.hexdigest()]


def _identity(request: HttpRequest) -> dict[str, Any]:
    key = json.dumps([request.user.pk, request.POST[submissions.FIELD]]).encode()
    typed = {name: texts for name, texts in request.POST.lists() if name not in _NO_VALUES}
    files = {name: [*map(_content, sent)] for name, sent in request.FILES.lists()}
    values = json.dumps([request.get_full_path(), typed, files], sort_keys=True).encode()
    return {
        "user_id": request.user.pk,
        "key_digest": hashlib.sha256(b"key" + key).hexdigest(),
        "values_digest": hmac.new(b"values" + key, values, "sha256").hexdigest(),
    }


def claim(request: HttpRequest) -> Receipt:
    """In the work's own transaction, so a repeat waits here until the first has ended."""
    return Receipt.objects.get_or_create(**_identity(request))[0]


def repeat(request: HttpRequest, receipt: Receipt) -> HttpResponse:
    """A browser drops the first answer on a second click, so its messages are said again."""
    for message in json.loads(receipt.messages, cls=MessageDecoder):
        messages.add_message(request, message.level, message.message, message.extra_tags)
    messages.info(request, _("This form had been sent already, so nothing was done a second time."))
    return HttpResponseRedirect(receipt.location)


def _landing(request: HttpRequest, response: HttpResponse) -> str:
    """Where a form that went through led. A refused button redirects too, but with an error."""
    if any(message.level >= messages.ERROR for message in said(request)):
        return ""
    marked: str = vars(request).get("repeat_lands_on", "")
    return response["Location"] if response.status_code in (302, 303) else marked


def settle(request: HttpRequest, response: HttpResponse, receipt: Receipt, *, adds: bool) -> None:
    """Keep the receipt, or free the key of a form that was refused or only previewed."""
    own = Receipt.objects.filter(user=receipt.user_id)
    receipt.location = _landing(request, response)
    if not receipt.location:
        receipt.delete()
        return
    if adds and own.filter(key_digest=receipt.key_digest).exclude(pk=receipt.pk).exists():
        text = _(
            "You had sent this form before, with other values. "
            "This is a second entry, and the first one still stands."
        )
        messages.warning(request, text)
    to_repeat = list(said(request))
    if vars(request).get("shown_once"):
        text = _("What was shown once cannot be shown again. If you missed it, make a new one.")
        to_repeat.append(Message(messages.WARNING, text))
    receipt.messages = json.dumps(to_repeat, cls=MessageEncoder)
    receipt.save()
    own.filter(sent_at__lt=timezone.now() - KEPT).delete()
