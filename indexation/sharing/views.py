"""An officer's pages for a link."""

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.access import UserRequest, own_or_404, requires
from core.forms import DayField
from core.models import Role
from core.pages import act, form_page, posted
from indexation.models import Recalculation
from indexation.sharing import services
from indexation.sharing.models import SharedLink
from indexation.sharing.selectors import live_link


class ShareForm(forms.Form):
    expires_on = DayField(label=_("Last valid day"))


@requires(Role.OFFICER)
def share(request: UserRequest, recalculation_id: int) -> HttpResponse:
    recalculation = own_or_404(Recalculation, request.user, recalculation_id)
    link, back = live_link(recalculation), recalculation.get_absolute_url()

    def save(form: ShareForm) -> str:
        services.share(request=recalculation, by=request.user, **form.cleaned_data)
        return f"{back}#sharing"

    last_day = link.expires_on if link else services.usual_last_day()
    return form_page(
        request,
        ShareForm(**posted(request), initial={"expires_on": last_day}),
        save,
        title=_("Share with the other side"),
        lead=_(
            "Whoever has the link sees this request's steps, figures, rates and documents, without "
            "an account. They see no notes, history or other requests. You can revoke it at any "
            "time."
        ),
        submit="" if link else _("Create a link"),
        done=_("The link is ready. Documents that you download from now on carry it."),
        cancel_url=back,
    )


@require_POST
@requires(Role.OFFICER)
def revoke(request: UserRequest, shared_link_id: int) -> HttpResponse:
    link = own_or_404(SharedLink, request.user, shared_link_id)
    return act(
        request,
        lambda: services.revoke(link=link, by=request.user),
        done=_("The link no longer works."),
        then=link.recalculation,
    )
