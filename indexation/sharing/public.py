"""What the holder of a link sees.

Templates are rendered without the request, so no menu, message or cookie of a signed-in user shows.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.utils import translation
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from core import errors
from indexation.documents import parts
from indexation.documents.catalogue import DocumentType, document_file, documents_of
from indexation.documents.inputs import fingerprint
from indexation.documents.statement import verdict
from indexation.forms.documents import asked_for
from indexation.selectors import out_of_date
from indexation.selectors.headline import headline
from indexation.sharing.models import SharedLink
from indexation.sharing.selectors import live_links

View = Callable[..., HttpResponseBase]

LINES_SHOWN = 200

_PRIVATE = {"Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex, nofollow"}


def _page(name: str, status: int = 200, **context: object) -> HttpResponse:
    context |= {"LANGUAGE_CODE": translation.get_language(), "LANGUAGES": settings.LANGUAGES}
    return HttpResponse(render_to_string(f"indexation/sharing/{name}", context), status=status)


def _by_token(view: View) -> View:
    """Unknown, expired and revoked tokens all get the same answer."""

    @wraps(view)
    def opened(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponseBase:
        asked = request.GET.get("language")
        language = asked if asked in dict(settings.LANGUAGES) else translation.get_language()
        link = live_links().filter(token=token).select_related("recalculation__contract").first()
        with translation.override(language):
            response = view(request, link, **kwargs) if link else _page("gone.html", 404)
        for name, value in (_PRIVATE | {"Content-Language": language}).items():
            response[name] = value
        return response

    return login_not_required(csrf_exempt(require_safe(never_cache(opened))))


@_by_token
def calculation(request: HttpRequest, link: SharedLink) -> HttpResponse:
    shown = link.recalculation
    lines = list(shown.lines.all()[: LINES_SHOWN + 1])
    return _page(
        "calculation.html",
        link=link,
        title=parts.calculation_title(shown),
        is_of_price=parts.is_of_price(shown),
        recalculation=shown,
        result=parts.named_result(shown),
        verdict=headline(shown.calculation.terms, shown.result)
        if shown.is_open
        else verdict(shown),
        standing=parts.standing(shown),
        is_out_of_date=shown.is_open and out_of_date(shown),
        details=[*parts.party_rows(shown), *parts.contract_rows(shown)],
        outcome=[*parts.change_rows(shown), *parts.value_rows(shown)] if shown.eligible else [],
        figures=[*parts.formula(shown), *parts.figures(shown)],
        applies=parts.applies(shown) if shown.eligible else "",
        lines=lines[:LINES_SHOWN],
        has_more_lines=len(lines) > LINES_SHOWN,
        first_rates=any(line.has_other_base for line in lines),
        claims=any(line.claimed_rate is not None for line in lines),
        documents=[one for one, obstacle in documents_of(shown) if not obstacle],
        fingerprint=fingerprint(shown),
    )


@_by_token
def document(request: HttpRequest, link: SharedLink, paper: DocumentType) -> HttpResponseBase:
    try:
        return document_file(link.recalculation, paper, link, **asked_for(paper, request.GET))
    except ValidationError as error:
        return _page("gone.html", 404, reason=errors.message(error))
