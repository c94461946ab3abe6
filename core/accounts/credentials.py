"""Ending what lets somebody act as a user without their password."""

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.db.models import F
from django.utils import timezone

from core.accounts import notices
from core.accounts.models import CodeGuard, Invitation, Succession
from core.alerts.models import Subscription, new_calendar_key
from core.api.models import Token
from core.models import User


def end_sessions(user: User) -> None:
    User.objects.filter(pk=user.pk).update(session_epoch=F("session_epoch") + 1)
    user.refresh_from_db(fields=["session_epoch"])


def end_those_of_the_address(user: User) -> None:
    """Single sign-on links itself again, to whoever proves the account's present address."""
    SocialAccount.objects.filter(user=user).delete()
    EmailAddress.objects.filter(user=user).delete()
    Invitation.objects.filter(user=user).delete()


def end_token(token: Token, *, by: User | None) -> bool:
    """False if it had been revoked already."""
    if not Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        return False
    owner = token.user
    notices.log(owner, "core.token-revoked", by=by, name=token.name, owner_name=owner.username)
    return True


def end_all(user: User, *, by: User | None) -> None:
    end_sessions(user)
    end_those_of_the_address(user)
    for token in user.tokens.filter(revoked_at=None, expires_on__gte=timezone.localdate()):
        end_token(token, by=by)
    Subscription.objects.filter(user=user).update(calendar_key=new_calendar_key())
    CodeGuard.objects.filter(user=user).update(reported_lost_at=None)
    Succession.objects.filter(user=user).delete()
