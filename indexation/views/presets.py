"""An organisation's own presets."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import UserRequest, own_or_404, requires, scoped
from core.models import Role
from core.pages import form_page, posted
from indexation import services
from indexation.forms.presets import PresetNameForm
from indexation.models import Clause, SavedPreset
from indexation.selectors.presets import preset_words
from indexation.wording.kinds.base import wording_of


def presets(request: UserRequest) -> HttpResponse:
    saved = scoped(SavedPreset.objects.all(), request.user)
    context = {"title": _("Clause presets"), "saved": [(one, preset_words(one)) for one in saved]}
    return render(request, "indexation/saved_presets.html", context)


@requires(Role.OFFICER)
def new_preset(request: UserRequest, clause_id: int) -> HttpResponse:
    clause = own_or_404(Clause, request.user, clause_id)
    return form_page(
        request,
        PresetNameForm(user=request.user, **posted(request)),
        lambda form: services.save_preset(clause=clause, by=request.user, **form.cleaned_data),
        title=_("Save as a preset"),
        lead=" ".join(wording_of(clause.kind).plain_words(clause, clause.terms)),
        cancel_url=clause.get_absolute_url(),
    )


@requires(Role.OFFICER)
def rename_preset(request: UserRequest, savedpreset_id: int) -> HttpResponse:
    preset = own_or_404(SavedPreset, request.user, savedpreset_id)
    return form_page(
        request,
        PresetNameForm(user=request.user, initial=vars(preset), **posted(request)),
        lambda form: services.rename_preset(preset=preset, by=request.user, **form.cleaned_data),
        title=_("Rename the preset"),
        cancel_url=preset.get_absolute_url(),
    )


@requires(Role.OFFICER)
def delete_preset(request: UserRequest, savedpreset_id: int) -> HttpResponse:
    preset = own_or_404(SavedPreset, request.user, savedpreset_id)

    def delete(form: forms.Form) -> str:
        services.delete_preset(preset=preset, by=request.user)
        return reverse("indexation:presets")

    return form_page(
        request,
        forms.Form(**posted(request)),
        delete,
        title=_("Delete the preset"),
        lead=_("“%(name)s” will no longer be offered. Clauses made from it keep their terms.")
        % {"name": preset.name},
        submit=_("Delete the preset"),
        done=_("Deleted."),
        cancel_url=preset.get_absolute_url(),
    )
