"""Checking second-factor codes. allauth's own count is in a cache, one for each process."""

from collections.abc import Callable
from datetime import timedelta
from math import ceil
from typing import Any

from allauth.core import context
from allauth.mfa.adapter import get_adapter
from allauth.mfa.base import forms
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.forms import ActivateTOTPForm
from allauth.mfa.totp.internal.auth import SECRET_SESSION_KEY, get_totp_secret
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.accounts.models import CodeGuard
from core.accounts.notices import log_and_tell
from core.models import User

TRIES = 5
FIRST_PAUSE, LONGEST_PAUSE = timedelta(minutes=15), timedelta(days=1)
# An app's code is accepted for its own 30 seconds, and for those before and after.
VALID_SECONDS = 90


def locked_guard(user: User) -> CodeGuard:
    return CodeGuard.objects.select_for_update().get_or_create(user=user)[0]


def _refuse_while_paused(guard: CodeGuard) -> None:
    if guard.paused_until and (left := guard.paused_until - timezone.now()) > timedelta():
        text = _("Too many wrong codes. Try again in %(minutes)s min.")
        raise ValidationError(text % {"minutes": ceil(left.total_seconds() / 60)}, "paused")


def _count_failure(guard: CodeGuard) -> None:
    guard.failures += 1
    rounds, beyond = divmod(guard.failures, TRIES)
    if not beyond:
        pause = min(FIRST_PAUSE * 2 ** min(rounds - 1, 10), LONGEST_PAUSE)
        guard.paused_until = timezone.now() + pause
        log_and_tell(guard.user, "accounts.codes-paused", by=None)


def _spend(guard: CodeGuard, code: str) -> None:
    now, digits = timezone.now().timestamp(), "".join(filter(str.isalnum, code))
    guard.spent = {one: at for one, at in guard.spent.items() if now - at < VALID_SECONDS}
    if digits in guard.spent:
        raise get_adapter().validation_error("incorrect_code")
    guard.spent[digits] = now


def checked(user: User, check: Callable[[], str]) -> str:
    """One attempt at a time for each account. Only a right code clears the count."""
    with transaction.atomic():
        guard = locked_guard(user)
        _refuse_while_paused(guard)
        try:
            code = check()
            _spend(guard, code)
        except ValidationError as error:
            # Raised only after the block, which would otherwise undo the count.
            refusal = error
            _count_failure(guard)
            guard.save()
        else:
            guard.failures, guard.paused_until, guard.reported_lost_at = 0, None, None
            guard.save()
            return code
    raise refusal


class ActivateForm(ActivateTOTPForm):
    """One key until it is set up: a phone may reload the page on coming back from the app."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        shown = get_totp_secret()
        super().__init__(*args, **kwargs)
        self.secret = context.request.session[SECRET_SESSION_KEY] = shown


class _Limited(forms.BaseAuthenticateForm):
    def clean_code(self) -> str:
        code = checked(self.user, super().clean_code)
        if self.authenticator.type == Authenticator.Type.RECOVERY_CODES:
            log_and_tell(self.user, "accounts.recovery-code-used", by=self.user)
        return code


class AuthenticateForm(_Limited, forms.AuthenticateForm):
    pass


class ReauthenticateForm(_Limited, forms.ReauthenticateForm):
    pass
