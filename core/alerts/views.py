from collections.abc import Callable

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_stubs_ext import StrOrPromise

from core import errors
from core.access import UserRequest, own_or_404, requires
from core.alerts import feed, forms, services
from core.alerts.lists import AlertFilter, AlertTable
from core.alerts.models import Alert, State, Subscription
from core.alerts.selectors import in_state, subscription_of
from core.forms import ScopedForm
from core.lists import list_page
from core.models import Role
from core.pages import act, form_page, posted

_EMPTY = {
    State.OPEN: _(
        "Nothing needs attention. Ratebook checks every night and after new figures, and what it "
        "finds appears here."
    ),
    State.SNOOZED: _("No alert is snoozed."),
    State.DISMISSED: _("No alert has been dismissed."),
    State.CLOSED: _("No alert has closed yet. An alert closes by itself when its cause is gone."),
}

_ACTIONS: dict[str, tuple[type[ScopedForm], Callable[..., None], StrOrPromise]] = {
    "assign": (forms.AssignForm, services.assign, _("Saved.")),
    "snooze": (forms.SnoozeForm, services.snooze, _("The alert is snoozed.")),
    "dismiss": (forms.DismissForm, services.dismiss, _("The alert is dismissed.")),
}


def alerts(request: UserRequest, state: State) -> HttpResponseBase:
    return list_page(
        request,
        in_state(Alert.objects.select_related("assignee"), state),
        AlertTable,
        filters=AlertFilter,
        title=_("Alerts"),
        empty=_EMPTY[state],
        template="alerts/list.html",
        tabs=[(tab.label, reverse(f"alerts:{tab}"), tab == state) for tab in State],
    )


def _alert_page(request: UserRequest, alert: Alert, **bound: ScopedForm) -> HttpResponse:
    blank = {
        name: form(user=request.user, initial={"assignee": alert.assignee_id})
        for name, (form, *_rest) in _ACTIONS.items()
    }
    return render(request, "alerts/detail.html", {"alert": alert, "forms": blank | bound})


def detail(request: UserRequest, alert_id: int) -> HttpResponse:
    return _alert_page(request, own_or_404(Alert, request.user, alert_id))


@requires(Role.OFFICER)
def change(request: UserRequest, alert_id: int, action: str) -> HttpResponse:
    alert = own_or_404(Alert, request.user, alert_id)
    if request.method != "POST":
        return redirect(alert)
    form_class, service, done = _ACTIONS[action]
    form = form_class(request.POST, user=request.user)
    if form.is_valid():
        with errors.shown_on(form):
            service(alert=alert, **form.cleaned_data, by=request.user)
            messages.success(request, str(done))
            return redirect(alert if action == "assign" else "alerts:open")
    for text in form.non_field_errors():
        messages.error(request, str(text))
    return _alert_page(request, alert, **{action: form})


@requires(Role.OFFICER)
@require_POST
def restore(request: UserRequest, alert_id: int) -> HttpResponse:
    alert = own_or_404(Alert, request.user, alert_id)
    return act(
        request,
        lambda: services.restore(alert=alert, by=request.user),
        done=_("The alert is open again."),
        then=alert,
    )


@never_cache
def subscription(request: UserRequest) -> HttpResponse:
    def save(form: forms.SubscriptionForm) -> str:
        services.subscribe(**form.cleaned_data, by=request.user)
        return "alerts:subscription"

    form = forms.SubscriptionForm(**posted(request), instance=subscription_of(request.user))
    title = _("Email and calendar")
    return form_page(request, form, save, title=title, template="alerts/subscription.html")


@require_POST
def replace_calendar_key(request: UserRequest) -> HttpResponse:
    return act(
        request,
        lambda: services.replace_calendar_key(by=request.user),
        done=_("The calendar has a new address. The old one no longer works."),
        then="alerts:subscription",
    )


@login_not_required
@never_cache
@require_safe
def calendar(request: HttpRequest, calendar_key: str) -> HttpResponse:
    """Calendar programs cannot sign in, so the address is the secret."""
    active = Subscription.objects.filter(user__is_active=True).select_related("user")
    found = get_object_or_404(active, calendar_key=calendar_key)
    with translation.override(found.user.language or settings.LANGUAGE_CODE):
        return HttpResponse(feed.calendar_of(found), "text/calendar; charset=utf-8")
