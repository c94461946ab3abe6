"""How django-allauth and django-axes are fitted together."""

from collections.abc import Mapping
from typing import Any

from allauth.account import forms
from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from core.models import User


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False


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
        sociallogin.connect(request, users[0])


class LoginForm(forms.LoginForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["login"].widget.attrs["autofocus"] = True


def attempted_username(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    name = (credentials or {}).get("username") or request.POST.get("login", "")
    return name.strip().lower()
