from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views import i18n
from django.views.decorators.http import require_POST

from core.access import UserRequest
from core.models import User
from core.navigation import PANELS
from core.submissions import marks


def home(request: UserRequest) -> HttpResponse:
    panels = [
        render_to_string(panel.template, dict(context), request)
        for panel in sorted(PANELS.values(), key=lambda panel: panel.order)
        if (context := panel.context(request.user)) is not None
    ]
    return render(request, "core/home.html", {"panels": panels, "today": timezone.localdate()})


@marks.repeatable
@login_not_required
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    chosen = request.POST.get("language", "")
    if isinstance(request.user, User) and chosen in dict(settings.LANGUAGES):
        request.user.language = chosen
        request.user.save(update_fields=["language"])
    return i18n.set_language(request)
