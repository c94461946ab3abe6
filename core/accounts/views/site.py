from collections.abc import Callable

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.access import UserRequest, requires, scoped
from core.accounts import selectors
from core.accounts.services import site
from core.models import Role
from core.pages import act, form_page, posted

ACTIONS: dict[str, Callable[..., None]] = {
    "remove": site.remove,
    "refuse": site.refuse_succession,
    "ask": lambda login, by: site.ask_to_succeed(by=by),
    "take-over": lambda login, by: site.take_over(by=by),
}


class AppointForm(forms.Form):
    login = forms.CharField(
        label=_("Login of the new site administrator"),
        max_length=150,
        help_text=_("An administrator of any organisation on this site."),
    )


@requires(Role.ADMINISTRATOR)
def overview(request: UserRequest) -> HttpResponse:
    def save(form: AppointForm) -> str:
        site.appoint(**form.cleaned_data, by=user)
        return "site-administrators"

    user, title, holders = request.user, _("Site administrators"), selectors.site_administrators()
    if user.is_superuser:
        return form_page(
            request,
            AppointForm(**posted(request)),
            save,
            title=title,
            submit=_("Appoint"),
            template="accounts/site.html",
            holders=holders,
            successions=selectors.successions(),
        )
    if request.method == "POST":
        site.require_site_administrator(user)
    context = {
        "title": title,
        "holders": scoped(holders, user),
        "may_succeed": selectors.may_succeed(user),
        "may_take_over": site.may_take_over(user),
        "succession": selectors.successions().filter(user=user).first(),
    }
    return render(request, "accounts/succession.html", context)


@requires(Role.ADMINISTRATOR)
@require_POST
def change(request: UserRequest, action: str) -> HttpResponse:
    login = request.POST.get("login", "").replace("\0", "")
    return act(
        request,
        lambda: ACTIONS[action](login=login, by=request.user),
        done=_("Saved."),
        then="site-administrators",
    )
