from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.approvals.api import accepted
from core.approvals.guard import NeedsApproval
from core.approvals.services import submit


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
