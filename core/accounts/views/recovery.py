from allauth.account.stages import LoginStageController
from allauth.mfa.stages import AuthenticateStage
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from core.access import UserRequest, own_or_404, requires
from core.accounts import selectors
from core.accounts.services import recovery
from core.models import Role, User
from core.pages import act


@login_not_required
@never_cache
def report(request: HttpRequest) -> HttpResponse:
    """Open only between the password and the code."""
    if not (stage := LoginStageController.enter(request, AuthenticateStage.key)):
        return redirect("account_login")
    user = stage.login.user
    if request.method == "POST":
        recovery.report_lost_device(user=user)
        return redirect("account_lost_device")
    is_reported = selectors.lost_devices().filter(user=user).exists()
    return render(request, "accounts/lost_device.html", {"is_reported": is_reported})


@requires(Role.ADMINISTRATOR)
def decide(request: UserRequest, user_id: int) -> HttpResponse:
    user = own_or_404(User, request.user, user_id)
    if request.method == "POST":
        service, done = recovery.refuse_lost_device, _("The second factor stays.")
        if request.POST.get("answer") == "confirm":
            service, done = recovery.confirm_lost_device, _("They can now sign in without a code.")
        return act(request, lambda: service(user=user, by=request.user), done=done, then="home")
    context = {
        "title": _("Second factor of %(name)s") % {"name": user},
        "report": selectors.lost_devices().filter(user=user).first(),
    }
    return render(request, "accounts/decide_lost_device.html", context)
