import secrets

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.urls import reverse

from core import events
from core.models import User


def generated() -> str:
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


def choose(user: User, password: str) -> None:
    """The owner's own choice, which makes a new account theirs."""
    user.set_password(password)
    user.awaits_owner, user.changed_by = False, user
    with events.acting(user):
        user.save(update_fields=["password", "awaits_owner"])


def reset_path(user: User) -> str:
    """Works once, for three days, and while the address and the password stay as they are."""
    key = default_token_generator.make_token(user)
    return reverse("account_reset_password_from_key", args=[user_pk_to_url_str(user), key])
