from django import forms
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core import errors
from core.access import UserRequest, own_or_404, scoped
from core.accounts.tokens import issue_token, revoke_token
from core.api.models import Token
from core.dates import add_months
from core.forms import DayField
from core.models import User
from core.pages import act, posted
from core.submissions import marks


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What will use it"), max_length=100)
    expires_on = DayField(
        label=_("Last valid day"), initial=lambda: add_months(timezone.localdate(), 12)
    )


def _still_signed_in(user: User) -> User:
    """A token made while the password is being changed would outlive the change."""
    locked = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if locked.get_session_auth_hash() != user.get_session_auth_hash():
        raise PermissionDenied
    return locked


@never_cache
def tokens(request: UserRequest) -> HttpResponse:
    form, secret = TokenForm(**posted(request)), ""
    if form.is_valid():
        with errors.shown_on(form), transaction.atomic():
            secret = issue_token(**form.cleaned_data, by=_still_signed_in(request.user))
            marks.done(request, then=reverse("tokens"))
            form = TokenForm()
    rows = scoped(Token.objects.select_related("user"), request.user)
    if not request.user.is_administrator:
        rows = rows.filter(user=request.user)
    context = {"title": _("API tokens"), "form": form, "secret": secret, "tokens": rows}
    return render(request, "core/tokens.html", context | {"submit": _("Create a token")})


@require_POST
def revoke(request: UserRequest, token_id: int) -> HttpResponse:
    token = own_or_404(Token, request.user, token_id)
    return act(
        request,
        lambda: revoke_token(token=token, by=request.user),
        done=_("The token no longer works."),
        then="tokens",
    )
