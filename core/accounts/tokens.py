import secrets
from datetime import date

from allauth.mfa.utils import is_mfa_enabled
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.accounts import credentials, notices
from core.api.models import Token
from core.api.tokens import digest_of
from core.dates import add_months
from core.models import Role, User

LONGEST_MONTHS = 24


@transaction.atomic
def issue_token(*, name: str, expires_on: date, by: User) -> str:
    """The secret, which cannot be shown again."""
    if by.organisation.requires_second_factor and not is_mfa_enabled(by):
        raise ValidationError(_("Your organisation requires a second factor. Set one up first."))
    today = timezone.localdate()
    if not today <= expires_on <= add_months(today, LONGEST_MONTHS):
        raise ValidationError({"expires_on": _("Choose a day within the next two years.")})
    secret = f"rb_{secrets.token_urlsafe(32)}"
    Token.objects.create(
        organisation=by.organisation,
        user=by,
        name=name,
        digest=digest_of(secret),
        expires_on=expires_on,
    )
    notices.log(by, "core.token-issued", by=by, name=name)
    notices.tell(by, "accounts.token-issued", by=by, token_name=name)
    return secret


@transaction.atomic
def revoke_token(*, token: Token, by: User) -> None:
    if token.user_id != by.pk:
        by.require(Role.ADMINISTRATOR)
    if credentials.end_token(token, by=by):
        notices.tell(token.user, "accounts.token-revoked", by=by, token_name=token.name)
