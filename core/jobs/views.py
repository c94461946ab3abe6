from django import forms
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from core.access import UserRequest
from core.forms import DayField
from core.jobs import clock, health, oversight
from core.jobs.filters import RunFilter
from core.jobs.models import Run
from core.lists.page import PAGE_SIZE
from core.pages import act, form_page, posted


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    report = health.report()
    return JsonResponse(report, status=503 if report["status"] == "down" else 200)


def overview(request: UserRequest) -> HttpResponse:
    context = {
        "title": _("Scheduled jobs"),
        "jobs": oversight.statuses(by=request.user),
        "failures": oversight.failures(by=request.user)[:PAGE_SIZE],
        "health": health.report(),
        "doubted": clock.doubted(timezone.localdate()),
        "today": timezone.localdate(),
    }
    return render(request, "jobs/overview.html", context)


@require_POST
def start(request: UserRequest) -> HttpResponse:
    return act(
        request,
        lambda: oversight.start_job(name=request.POST.get("job", ""), by=request.user),
        done=_("The job is queued and will start in a moment."),
        then="jobs:overview",
    )


class DateForm(forms.Form):
    today = DayField(label=gettext_lazy("Today's date"))


def confirm_date(request: UserRequest) -> HttpResponse:
    def save(form: DateForm) -> str:
        oversight.confirm_date(by=request.user, **form.cleaned_data)
        return "jobs:overview"

    oversight.require_site_administrator(request.user)
    return form_page(
        request,
        DateForm(**posted(request)),
        save,
        title=_("Confirm the date"),
        done=_("The date is confirmed. The work that waited will start in a moment."),
        lead=_("Take it from a calendar. What is posted through it cannot be undone."),
        submit=_("Confirm the date"),
        cancel_url=reverse("jobs:overview"),
    )


def runs(request: UserRequest) -> HttpResponse:
    oversight.require_site_administrator(request.user)
    filters = RunFilter(request.GET, Run.objects.all())
    page = Paginator(filters.qs, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"title": _("Recorded runs"), "filters": filters.form, "page": page}
    return render(request, "jobs/runs.html", context)


def run(request: UserRequest, run_id: int) -> HttpResponse:
    oversight.require_site_administrator(request.user)
    found = get_object_or_404(Run, pk=run_id)
    page = Paginator(found.failures.all(), 100).get_page(request.GET.get("page"))
    return render(request, "jobs/run.html", {"title": str(found), "run": found, "page": page})
