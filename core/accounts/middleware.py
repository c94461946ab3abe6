from collections.abc import Callable
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.models import User


def _step_due(user: User) -> str | None:
    if user.awaits_owner:
        return "account_change_password"
    if user.organisation.requires_second_factor and not is_mfa_enabled(user):
        return "mfa_activate_totp"
    return None


def _turn_away(request: HttpRequest) -> HttpResponse:
    """Whoever typed the first password, before two people were required, may be its user too."""
    auth.logout(request)
    text = _(
        "Your organisation requires two people, so a first password opens no account. Use "
        "“Forgot your password?”, or ask an administrator for an invitation."
    )
    messages.error(request, text)
    return redirect("account_login")


class FirstStepsMiddleware(MiddlewareMixin):
    """However a session began, it opens no page until the account is as safe as it must be."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *arguments: object
    ) -> HttpResponse | None:
        user, match = request.user, request.resolver_match
        if not getattr(view, "login_required", True) or not isinstance(user, User):
            return None
        if user.awaits_owner and user.organisation.requires_two_people:
            return _turn_away(request)
        step = _step_due(user)
        if not step or (
            match and match.view_name in (step, "account_reauthenticate", "account_logout")
        ):
            return None
        return redirect(step)
