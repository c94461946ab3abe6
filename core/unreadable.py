"""Input that cannot be read: bad JSON, text that no database can store, too large a request."""

import json
import re
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core import exceptions
from django.utils.translation import gettext as _

from core import display

_SURROGATE = re.compile("[\ud800-\udfff]")


class UnreadableText(exceptions.BadRequest):
    """Its message is for the sender."""


def has_surrogate(text: str) -> bool:
    return not text.isascii() and _SURROGATE.search(text) is not None


def surrogate_message() -> str:
    return _("The text holds a broken character (a lone surrogate). Send it as valid UTF-8.")


def surrogate_place(data: object) -> str | None:
    """The path in JSON data, such as `events[2].note`, of the first key or text that holds one."""
    if isinstance(data, str):
        return "" if has_surrogate(data) else None
    if not isinstance(data, dict | list):
        return None
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        rest = "" if isinstance(key, str) and has_surrogate(key) else surrogate_place(value)
        if rest is not None:
            step = f"[{key}]" if isinstance(key, int) else key
            dot = "." if rest and isinstance(value, dict) else ""
            return f"{step}{dot}{rest}".encode(errors="backslashreplace").decode()
    return None


def too_large_message(error: Exception) -> str | None:
    """Which of Django's limits the request went over, if it did."""
    if isinstance(error, exceptions.RequestDataTooBig):
        text = _("The request is too large. Apart from files, it may hold %(most)s MB.")
        most = f"{settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20:g}"
    elif isinstance(error, exceptions.TooManyFieldsSent):
        text = _("The request has too many fields. The limit is %(most)s.")
        most = str(settings.DATA_UPLOAD_MAX_NUMBER_FIELDS)
    elif isinstance(error, exceptions.TooManyFilesSent):
        text = _("The request has too many files. The limit is %(most)s.")
        most = str(settings.DATA_UPLOAD_MAX_NUMBER_FILES)
    else:
        return None
    return text % {"most": display.number(most)}


def read_json(content: bytes) -> Any:
    """Numbers go straight to Decimal. The bytes may be UTF-8 or UTF-16, with or without a mark."""
    try:
        data = json.loads(content, parse_float=Decimal, parse_constant=str)
        place = surrogate_place(data)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise exceptions.ValidationError(
            _("This is not valid JSON: %(why)s") % {"why": error}
        ) from None
    if place is not None:
        raise exceptions.ValidationError(
            {place or exceptions.NON_FIELD_ERRORS: surrogate_message()}
        )
    return data
