import codecs
from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.api.proposals import accepted
from core.approvals.guard import NeedsApproval
from core.approvals.services import submit
from core.unreadable import UnreadableText, surrogate_message, surrogate_place

Handler = Callable[[HttpRequest], HttpResponse]


def user_language(get_response: Handler) -> Handler:
    """A signed-in user's own choice outranks the browser's language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language
        return get_response(request)

    return middleware


def refuse_null_characters(get_response: Handler) -> Handler:
    """PostgreSQL cannot compare text that holds one. Forms and the API check their own fields.

    No database takes a lone surrogate, which a request can bring only by naming a charset.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        in_query = "%00" in request.META.get("QUERY_STRING", "")
        if "\0" in request.path or (in_query and not request.path.startswith("/api/")):
            raise UnreadableText(_("The address holds a null character."))
        if request.encoding and codecs.lookup(request.encoding).name != "utf-8":
            sent = [*request.GET.lists(), *request.POST.lists()]
            if surrogate_place([[name, *texts] for name, texts in sent]) is not None:
                raise UnreadableText(surrogate_message())
        return get_response(request)

    return middleware


class ProposalMiddleware(MiddlewareMixin):
    """Keeps a proposal once the view's own transaction has been rolled back."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, NeedsApproval):
            return None
        proposal = submit(error.proposal)
        if request.path_info.startswith("/api/"):
            return JsonResponse(**accepted(proposal))
        if "another" in request.POST:
            text = _("“%(title)s” waits for a second person. You can enter the next one.")
            messages.info(request, text % {"title": proposal.title})
            return redirect(request.get_full_path())
        return redirect(proposal)
