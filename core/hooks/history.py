"""What the log keeps of accounts, settings, alerts and uploads."""

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.utils.translation import gettext_lazy as _

from core.alerts.models import Alert, Subscription
from core.api.models import Token
from core.changes.tracking import track
from core.imports.models import Import
from core.models import Organisation, User

# Accounts and settings are logged on the organisation, whose entries only administrators read.
_OF_A_USER = {"subject": "user__organisation", "owner": "user__organisation", "account": "user"}

track(Organisation, owner="pk", derived=["created_at"])
track(
    User,
    subject="organisation",
    account="pk",
    named_by=["username"],
    derived=["last_login", "date_joined", "is_staff", "session_epoch"],
    additions=True,
    labels={"is_superuser": _("site administrator")},
)
track(Token, subject="organisation", account="user", only=["name", "expires_on", "revoked_at"])
track(
    Authenticator,
    **_OF_A_USER,
    only=["user", "type"],
    named_by=["user", "type"],
    additions=True,
    labels={"user": _("user"), "type": _("second factor")},
)
track(
    SocialAccount,
    **_OF_A_USER,
    only=["user", "provider"],
    named_by=["user", "provider"],
    additions=True,
    labels={"user": _("user")},
)
track(Subscription, **_OF_A_USER, derived=["digested_at"], named_by=["user"])
track(
    Alert,
    only=["assignee", "snoozed_until", "dismissed_at", "dismissal_reason"],
    named_by=["subject_name"],
)
track(Import, only=["name", "target_name", "uploaded_at"])
