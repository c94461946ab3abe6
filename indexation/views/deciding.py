"""The steps from a draft to an amendment."""

from collections.abc import Callable
from functools import wraps

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import display, errors
from core.access import UserRequest, View, own_or_404, requires
from core.models import Role
from core.pages import act, form_page, posted
from indexation import services
from indexation.forms.requests import FigureAndDayForm, ReasonForm, ReleaseDayForm, SigningForm
from indexation.models import Recalculation
from indexation.selectors import published_figures
from indexation.selectors.requests import series_of
from indexation.services.requests import check_open

LINES_SHOWN = 10


def on_open_request(view: Callable[[UserRequest, Recalculation], HttpResponse]) -> View:
    """A second click or an old tab leads back to the request, which says what became of it."""

    @requires(Role.OFFICER)
    @wraps(view)
    def found(request: UserRequest, recalculation_id: int) -> HttpResponse:
        row = own_or_404(Recalculation, request.user, recalculation_id)
        try:
            check_open(row)
        except errors.REFUSALS as error:
            messages.warning(request, errors.message(error))
            return redirect(row)
        return view(request, row)

    return found


@require_POST
@on_open_request
def rework(request: UserRequest, row: Recalculation) -> HttpResponse:
    return act(
        request,
        lambda: services.change_request(request=row, by=request.user),
        done=_("The request has been worked out again."),
        then=row,
    )


@require_POST
@on_open_request
def send(request: UserRequest, row: Recalculation) -> HttpResponse:
    return act(
        request,
        lambda: services.send_request(request=row, by=request.user),
        done=_("The request is marked as sent."),
        then=row,
    )


@require_POST
@requires(Role.APPROVER)
@on_open_request
def approve(request: UserRequest, row: Recalculation) -> HttpResponse:
    version = request.POST.get("version")
    return act(
        request,
        lambda: services.approve_request(request=row, version=version, by=request.user),
        done=_("The request is approved."),
        then=row,
    )


@on_open_request
def confirm_day(request: UserRequest, row: Recalculation) -> HttpResponse:
    code, named = request.GET.get("series", ""), request.GET.get("month", "")
    wanted = (one for one in row.open_releases if (one.series, str(one.month)) == (code, named))
    if (release := next(wanted, None) if named else row.open_release) is None:
        messages.info(request, _("No publication day is in doubt for this request."))
        return redirect(row)
    series, month = series_of(row, release), release.month
    published = published_figures(series)
    period = display.period(published.history.period_of(month))
    if is_stored := published.holds(month):
        title = _("Confirm the publication day")
        lead = _(
            "Look up in the publisher's release calendar when the figure for %(month)s came out, "
            "or will. The day counts for this request alone."
        )
    else:
        title = _("Is the figure for %(month)s out?") % {"month": period}
        lead = _(
            "The figure for %(month)s is not stored. Look it up with the publisher that the clause "
            "names, and enter it with its day. If it was not out by the request, enter only the "
            "later day from the release calendar. Either counts for this request alone."
        )
    # An estimate is not offered as the answer where the figure itself is still to be looked up.
    is_offered = is_stored or release in row.calculation.facts.releases
    initial = {"published_on": release.on, "value": release.value} if is_offered else {}
    given = {"initial": initial, **posted(request)}
    base = published.base_for(month)
    return form_page(
        request,
        ReleaseDayForm(**given) if is_stored else FigureAndDayForm(base=base, **given),
        lambda form: services.confirm_release_day(
            request=row,
            series=release.series,
            month=month.first_day,
            by=request.user,
            **form.cleaned_data,
        ),
        title=title,
        lead=f"{series}. {lead % {'month': period}}",
        submit=_("Confirm"),
        cancel_url=row.get_absolute_url(),
    )


@on_open_request
def sign(request: UserRequest, row: Recalculation) -> HttpResponse:
    def save(form: SigningForm) -> Recalculation:
        services.sign_amendment(request=row, by=request.user, **form.cleaned_data)
        return row

    initial = {"signed_on": timezone.localdate()}
    return form_page(
        request,
        SigningForm(recalculation=row, initial=initial, **posted(request)),
        save,
        title=_("Sign the amendment to contract %(number)s") % {"number": row.contract.number},
        lead=_(
            "This records that both parties have signed, and sets the new rates. Afterwards the "
            "amendment can be reversed, but not edited."
        ),
        submit=_("Sign"),
        done=_("The amendment is signed."),
        template="indexation/sign.html",
        recalculation=row,
        lines=row.lines.all()[:LINES_SHOWN],
        cancel_url=row.get_absolute_url(),
    )


@on_open_request
def reject(request: UserRequest, row: Recalculation) -> HttpResponse:
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: services.reject_request(request=row, by=request.user, **form.cleaned_data),
        title=_("Record that request %(number)s is rejected") % {"number": row.number},
        lead=_("The rates stay as they are, and a new request can be made at any time."),
        cancel_url=row.get_absolute_url(),
    )


@on_open_request
def withdraw(request: UserRequest, row: Recalculation) -> HttpResponse:
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: services.withdraw_request(request=row, by=request.user, **form.cleaned_data),
        title=_("Record that request %(number)s is withdrawn") % {"number": row.number},
        lead=_("The rates stay as they are, and a new request can be made at any time."),
        cancel_url=row.get_absolute_url(),
    )
