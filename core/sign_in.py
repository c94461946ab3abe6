"""How django-allauth and django-axes are fitted together."""

import time
from collections.abc import Mapping
from typing import Any

from allauth.account import forms
from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.authentication import get_authentication_records
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from core.accounts import outbox, passwords
from core.models import User

JUST_SIGNED_IN_SECONDS = 10 * 60


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def clean_password(self, password: str, user: User | None = None) -> str:
        if user and user.awaits_owner and user.check_password(password):
            raise ValidationError(_("Choose a password that nobody else knows."))
        return str(super().clean_password(password, user))

    def set_password(self, user: User, password: str) -> None:
        passwords.choose(user, password)

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        outbox.post_reset_link(user, site=self.request.build_absolute_uri("/").rstrip("/"))

    def is_reauthentication_required(self, *, app: str, **kwargs: Any) -> bool:
        """Whoever came through the provider has no password to give, so a fresh sign-in counts."""
        records = get_authentication_records(self.request, self.request.user)
        if records and time.time() - records[-1]["at"] < JUST_SIGNED_IN_SECONDS:
            return False
        return bool(super().is_reauthentication_required(app=app, **kwargs))


class SocialAccountAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        """The provider only proves an address. An administrator must have made the account."""
        if sociallogin.is_existing:
            return
        proven = [entry.email.lower() for entry in sociallogin.email_addresses if entry.verified]
        users = list(User.objects.alias(address=Lower("email")).filter(address__in=proven))
        if len(users) != 1:
            text = _("No account here matches your verified email address. Ask your administrator.")
            messages.error(request, text)
            raise ImmediateHttpResponse(redirect("account_login"))
        if users[0].awaits_owner and users[0].is_active:
            # The first password, which an administrator may know, ends here.
            passwords.choose(users[0], passwords.generated())
        sociallogin.connect(request, users[0])


class LoginForm(forms.LoginForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["login"].widget.attrs["autofocus"] = True


def attempted_username(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    name = (credentials or {}).get("username") or request.POST.get("login", "")
    return name.strip().lower()
