from typing import Any

from allauth.account.forms import ResetPasswordKeyForm
from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from core import errors
from core.access import UserRequest, own_or_404, requires
from core.accounts import outbox, selectors
from core.accounts.models import Invitation
from core.accounts.services import invitations
from core.models import Role, User
from core.pages import posted
from core.submissions import marks


class AcceptForm(ResetPasswordKeyForm):
    def __init__(self, *, invitation: Invitation, **kwargs: Any) -> None:
        super().__init__(user=invitation.user, **kwargs)
        if invitation.needs_code:
            self.fields["code"] = forms.CharField(
                label=_("Code"), help_text=_("A second colleague gives you this.")
            )


@requires(Role.APPROVER)
@never_cache
def invite(request: UserRequest, user_id: int) -> HttpResponse:
    user, made = own_or_404(User, request.user, user_id), {}
    try:
        if request.POST.get("make") == "link":
            key = invitations.make_link(user=user, by=request.user)
            made["link"] = request.build_absolute_uri(reverse("account_invitation", args=[key]))
        elif request.POST.get("make") == "code":
            made["code"] = invitations.make_code(user=user, by=request.user)
    except errors.REFUSALS as error:
        messages.error(request, errors.message(error))
    if made:
        marks.done(request, then=request.path)
    context = {
        "title": _("Invite %(name)s") % {"name": user},
        "colleague": user,
        "invitation": selectors.open_invitations().filter(user=user).first(),
        "has_mail_server": outbox.has_mail_server(),
    }
    return render(request, "accounts/invite.html", context | made)


@login_not_required
@never_cache
def accept(request: HttpRequest, key: str) -> HttpResponse:
    if not (invitation := invitations.with_key(key)):
        return render(request, "accounts/accept.html", status=404)
    form = AcceptForm(**posted(request), invitation=invitation)
    if form.is_valid():
        with errors.shown_on(form):
            given = form.cleaned_data
            invitations.accept(key=key, code=given.get("code", ""), password=given["password1"])
            text = _("Now sign in as %(name)s.") % {"name": invitation.user.username}
            messages.success(request, text)
            return redirect("account_login")
    return render(request, "accounts/accept.html", {"form": form, "account": invitation.user})
