"""How django-allauth and django-axes are fitted together."""

from collections.abc import Mapping
from typing import Any

from allauth.account import forms
from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False


class LoginForm(forms.LoginForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["login"].widget.attrs["autofocus"] = True


def attempted_username(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    name = (credentials or {}).get("username") or request.POST.get("login", "")
    return name.strip().lower()
