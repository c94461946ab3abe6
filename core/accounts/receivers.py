"""What follows from a change to an account, whichever page, library or command made it."""

from typing import Any

from allauth.core import context
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_removed, authenticator_reset
from allauth.socialaccount.signals import social_account_added
from django.contrib.auth import update_session_auth_hash
from django.db.models.signals import post_save
from django.dispatch import receiver

from core.accounts import credentials
from core.accounts.notices import log_and_tell, tell
from core.models import User
from core.models.user import account_changed


def _tell_of_details(user: User, before: User, changed: list[str]) -> None:
    by = user.changed_by
    if "username" in changed:
        tell(user, "accounts.login-changed", by=by, old_name=before.username)
    if "first_name" in changed or "last_name" in changed:
        tell(user, "accounts.name-changed", by=by, old_name=str(before), new_name=str(user))
    if "email" in changed:
        old, new = before.email, user.email
        tell(user, "accounts.email-changed", by=by, also_at=old, old_text=old or None, new_text=new)
    if "offered_email" in changed and user.offered_email:
        tell(user, "accounts.email-offered", by=by, new_text=user.offered_email)
    if "role" in changed:
        old, new = f"role.{before.role}", f"role.{user.role}"
        tell(user, "accounts.role-changed", by=by, old_label=old, new_label=new)
    if "is_active" in changed:
        tell(user, "accounts.activated" if user.is_active else "accounts.deactivated", by=by)
    if "is_superuser" in changed:
        tell(user, "accounts.appointed" if user.is_superuser else "accounts.relieved", by=by)


@receiver(account_changed)
def _account_changed(user: User, before: User, changed: list[str], **_rest: object) -> None:
    by = user.changed_by
    # Each start of the demo gives its accounts a new password.
    is_told = by is not None or not user.organisation.is_demo
    if is_told and "password" in changed:
        # Before anything else is changed, since a sentence goes with the latest values.
        is_first = before.awaits_owner and not user.awaits_owner
        log_and_tell(user, "accounts.opened" if is_first else "accounts.password-changed", by=by)
    if "password" in changed or "is_active" in changed:
        credentials.end_all(user, by=by)
    elif "email" in changed:
        credentials.end_those_of_the_address(user)
    if is_told:
        _tell_of_details(user, before, changed)


@receiver(post_save, sender=Authenticator)
def _second_factor_added(instance: Authenticator, created: bool, **_rest: object) -> None:
    """Other sessions never gave a code, so they end."""
    if created and instance.type == Authenticator.Type.TOTP:
        user = instance.user
        credentials.end_sessions(user)
        if context.request and context.request.user == user:
            update_session_auth_hash(context.request, user)
        log_and_tell(user, "accounts.second-factor-added", by=user)


@receiver(authenticator_removed)
def _second_factor_removed(user: User, authenticator: Authenticator, **_rest: object) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        log_and_tell(user, "accounts.second-factor-removed", by=user)


@receiver(authenticator_reset)
def _recovery_codes_replaced(user: User, **_rest: object) -> None:
    log_and_tell(user, "accounts.recovery-codes-replaced", by=user)


@receiver(social_account_added)
def _provider_linked(sociallogin: Any, **_rest: object) -> None:
    log_and_tell(sociallogin.user, "accounts.provider-linked", by=sociallogin.user)
