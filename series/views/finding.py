"""Finding an index by its name."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import errors
from core.access import UserRequest, requires
from core.models import Role
from core.submissions import marks
from series.forms import FindForm
from series.publishers import Fault
from series.services import finding
from series.services.tables import TABLES

_SHOWN = 60


def _shown(found: finding.Found) -> dict[str, Any]:
    unsearched = defaultdict(list)
    for missed in found.unsearched:
        unsearched[str(missed.fault).rstrip(": ")].append(missed.table.title)
    listed = found.sub_indices[:_SHOWN]
    followers = {one.series for one in listed}
    return {
        "held": [series for series in found.held if series not in followers],
        "sub_indices": listed,
        "has_more": len(found.sub_indices) > _SHOWN,
        "searched_a_table": len(found.unsearched) < len(TABLES),
        "unsearched": list(unsearched.items()),
    }


@requires(Role.OFFICER)
def find(request: UserRequest) -> HttpResponse:
    form = FindForm(request.GET if "words" in request.GET else None)
    context = {"title": _("Find an index by its name"), "form": form, "tables": TABLES.values()}
    if form.is_valid():
        with errors.shown_on(form):
            context |= _shown(finding.find_sub_indices(by=request.user, **form.cleaned_data))
    return render(request, "series/find.html", context)


@marks.calls_outside
@require_POST
@requires(Role.OFFICER)
def follow(request: UserRequest) -> HttpResponse:
    table, selection = (request.POST.get(name, "") for name in ("table", "selection"))
    try:
        series = finding.follow(table=table, selection=selection, by=request.user)
    except Fault as fault:
        messages.error(request, str(fault))
    except errors.REFUSALS as error:
        messages.error(request, errors.message(error))
    else:
        messages.success(request, _("Saved. Its history is being pulled."))
        return redirect(series)
    return redirect("series:find")
