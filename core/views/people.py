"""A user's own details, and the administrator's pages for colleagues and the organisation."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib.auth import password_validation, update_session_auth_hash
from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import people
from core.access import UserRequest, own_or_404, requires
from core.forms import ScopedModelForm
from core.lists import Action, SearchFilterSet, Table, list_page
from core.models import Organisation, Role, User
from core.pages import form_page, posted


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "language"]


class ColleagueForm(ScopedModelForm[User]):
    new_password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_(
            "Fill this in to set their password. Otherwise they can choose one through "
            "“Forgot your password?” on the sign-in page."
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
        fields = ["name", "requires_approval"]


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
        form.save()
        return "profile"

    form = ProfileForm(**posted(request), instance=User.objects.get(pk=request.user.pk))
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
        user = form.instance
        if password := form.cleaned_data["new_password"]:
            user.set_password(password)
        elif user_id is None:
            user.set_password(people.generated_password())
        changed = [name.removeprefix("new_") for name in form.changed_data]
        people.save_colleague(user=user, changed=changed, by=request.user)
        if user == request.user:
            update_session_auth_hash(request, user)
        return "colleagues" if user != request.user or user.is_administrator else "home"

    user = None if user_id is None else own_or_404(User, request.user, user_id)
    title = str(user or _("Add a colleague"))
    form = ColleagueForm(**posted(request), instance=user, user=request.user)
    return form_page(request, form, save, title=title, cancel_url=reverse("colleagues"))


@requires(Role.ADMINISTRATOR)
def organisation(request: UserRequest) -> HttpResponse:
    def save(form: OrganisationForm) -> str:
        people.save_organisation(
            organisation=form.instance, changed=form.changed_data, by=request.user
        )
        return "organisation"

    current = Organisation.objects.get(pk=request.user.organisation_id)
    form = OrganisationForm(**posted(request), instance=current)
    return form_page(request, form, save, title=_("Organisation"))
