from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core import errors
from core.access import UserRequest, own_or_404
from indexation.documents.catalogue import DocumentType, document_file
from indexation.forms.documents import asked_for
from indexation.models import Recalculation
from indexation.sharing.selectors import live_link


@require_safe
@never_cache
def document(request: UserRequest, recalculation_id: int, paper: DocumentType) -> HttpResponseBase:
    recalculation = own_or_404(Recalculation, request.user, recalculation_id)
    link = live_link(recalculation)
    try:
        return document_file(recalculation, paper, link, **asked_for(paper, request.GET))
    except ValidationError as error:
        messages.error(request, errors.message(error))
        return redirect(recalculation)
