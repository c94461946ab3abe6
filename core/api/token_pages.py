from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core import errors
from core.access import UserRequest, own_or_404, scoped
from core.api.models import Token
from core.api.tokens import issue_token, revoke_token
from core.dates import add_months
from core.forms import DayField
from core.pages import act, posted


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What will use it"), max_length=100)
    expires_on = DayField(
        label=_("Last valid day"), initial=lambda: add_months(timezone.localdate(), 12)
    )


@never_cache
def tokens(request: UserRequest) -> HttpResponse:
    form, secret = TokenForm(**posted(request)), ""
    if form.is_valid():
        with errors.shown_on(form):
            secret = issue_token(**form.cleaned_data, by=request.user)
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
