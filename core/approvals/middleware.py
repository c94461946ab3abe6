from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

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
        return redirect(proposal)
