"""What a user is told about their own account."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from core.access import UserRequest
from core.accounts import notices
from core.accounts.services import colleagues
from core.pages import act


@require_safe
def changes(request: UserRequest) -> HttpResponse:
    page = Paginator(request.user.notices.all(), 50).get_page(request.GET.get("page"))
    context = {"title": _("Changes to my account"), "notices": page}
    return render(request, "accounts/changes.html", context)


@require_POST
def mark_read(request: UserRequest) -> HttpResponse:
    newest = request.POST.get("up_to", "")
    if newest.isdecimal() and len(newest) < 19:
        notices.mark_read(up_to=int(newest), by=request.user)
    return redirect("home")


@require_POST
def answer_offered_email(request: UserRequest) -> HttpResponse:
    address, accept = request.POST.get("address", ""), request.POST.get("answer") == "accept"
    return act(
        request,
        lambda: colleagues.answer_offered_email(address=address, accept=accept, by=request.user),
        done=_("Saved."),
        then="account_notices",
    )
