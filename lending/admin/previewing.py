"""Nothing is saved unless it is exactly what the user has just been shown."""

import hashlib

from django.http import HttpRequest


def fingerprint(shown: object) -> str:
    """The value of the button that confirms a preview of these dataclasses."""
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:32]


def is_confirmed(request: HttpRequest, shown: object) -> bool:
    return request.POST.get("confirm") == fingerprint(shown)
