"""A user's own details, and the administrator's pages for colleagues and the organisation."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.contrib.auth import password_validation
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import people
from core.access import UserRequest, own_or_404, requires
from core.accounts import selectors
from core.forms import ScopedModelForm
from core.lists import Action, SearchFilterSet, Table, list_page
from core.models import Organisation, Role, User
from core.pages import form_page, posted

_AWAITS_CONSENT = _("A new address takes effect once they sign in and accept it.")


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "language"]


class ColleagueForm(ScopedModelForm[User]):
    new_password = forms.CharField(
        label=_("First password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_(
            "They replace it when they first sign in. Leave it empty to invite them with a link."
        ),
    )

    class Meta(ScopedModelForm.Meta):
        model = User
        fields = ["username", "email", "first_name", "last_name", "role", "language", "is_active"]
        help_texts = {
            "username": _("What they type to sign in."),
            "role": _(
                "A viewer reads. An officer also enters and changes records. An approver also "
                "approves what others entered. An administrator also manages users and settings."
            ),
            "is_active": _("Untick this when they leave. What they did stays on record."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].required = True
        adding = self.instance._state.adding
        if not adding or self.user.organisation.requires_two_people:
            del self.fields["new_password"]
        if not (adding or self.instance.awaits_owner or self.instance == self.user):
            self.fields["email"].help_text = _AWAITS_CONSENT

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk).exists():
            raise self.instance.unique_error_message(User, ["username"])
        return name

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            password_validation.validate_password(password, self.instance)
        return str(password)


class OrganisationForm(forms.ModelForm[Organisation]):
    class Meta:
        model = Organisation
        fields = ["name", "requires_approval", "requires_two_people", "requires_second_factor"]


class ColleagueTable(Table):
    username = tables.Column(linkify=("colleague", [tables.A("pk")]))

    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email", "role", "is_active"]


class ColleagueFilter(SearchFilterSet):
    search_fields = ["username", "first_name", "last_name", "email"]

    class Meta:
        model = User
        fields = ["role"]


def profile(request: UserRequest) -> HttpResponse:
    def save(form: ProfileForm) -> str:
        people.save_profile(**form.cleaned_data, by=request.user)
        return "profile"

    form = ProfileForm(**posted(request), instance=own_or_404(User, request.user, request.user.pk))
    lead = _("You are signed in as %(name)s, with the role “%(role)s”.") % {
        "name": request.user.username,
        "role": request.user.get_role_display(),
    }
    return form_page(request, form, save, title=_("My details"), lead=lead)


@requires(Role.ADMINISTRATOR)
def colleagues(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        User.objects.all(),
        ColleagueTable,
        filters=ColleagueFilter,
        title=_("Colleagues"),
        empty=_("Add a colleague"),
        actions=[Action(_("Add a colleague"), reverse("add-colleague"))],
    )


@requires(Role.ADMINISTRATOR)
def colleague(request: UserRequest, user_id: int | None = None) -> HttpResponse:
    def save(form: ColleagueForm) -> str:
        user, password = form.instance, form.cleaned_data.get("new_password")
        if password:
            user.set_password(password)
        people.save_colleague(user=user, changed=form.changed_data, by=request.user)
        if user_id is None and not password:
            return reverse("invitation", args=[user.pk])
        if "email" in form.changed_data and user.offered_email:
            messages.info(request, str(_AWAITS_CONSENT))
        return "colleagues" if user != request.user or user.is_administrator else "home"

    # A form holds what it reads, and every writer takes the organisation before its users.
    own_or_404(Organisation, request.user, request.user.organisation_id)
    user = None if user_id is None else own_or_404(User, request.user, user_id)
    title = str(user or _("Add a colleague"))
    if user and user.is_superuser and not request.user.is_superuser:
        status = 403 if request.method == "POST" else 200
        return render(request, "accounts/site_administrator.html", {"title": title}, status=status)
    return form_page(
        request,
        ColleagueForm(**posted(request), instance=user, user=request.user),
        save,
        title=title,
        cancel_url=reverse("colleagues"),
        template="accounts/colleague.html",
        colleague=user,
        has_lost_device=user and selectors.lost_devices().filter(user=user).exists(),
    )


@requires(Role.ADMINISTRATOR)
def organisation(request: UserRequest) -> HttpResponse:
    def save(form: OrganisationForm) -> str:
        people.save_organisation(
            organisation=form.instance, changed=form.changed_data, by=request.user
        )
        return "organisation"

    current = own_or_404(Organisation, request.user, request.user.organisation_id)
    form = OrganisationForm(**posted(request), instance=current)
    return form_page(request, form, save, title=_("Organisation"))
