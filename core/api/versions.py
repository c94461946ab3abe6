"""`ETag` and `If-Match`: a program's way to learn that it would overwrite somebody's change."""

import hashlib

from django.utils.http import parse_etags, quote_etag
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.renderers import JSONRenderer

HEADER = "If-Match"


class Changed(exceptions.APIException):
    status_code = 412
    default_code = "changed"


def etag_of(data: object) -> str:
    return quote_etag(hashlib.sha256(JSONRenderer().render(data)).hexdigest()[:32])


def require_match(header: str, etag: str) -> None:
    """A proxy that compresses marks the tag as weak, and people drop its quotes. Both will do."""
    sent = parse_etags(header) or [quote_etag(header.strip())]
    if not {"*", etag} & {tag.removeprefix("W/") for tag in sent}:
        raise Changed(_("Nothing was saved, because this record was changed after you read it."))
