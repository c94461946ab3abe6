"""Choosing a party by typing, since a list to pick from could hold a hundred thousand."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import ProhibitNullCharactersValidator
from django.db.models import QuerySet
from django.urls import reverse_lazy
from django.utils.translation import gettext as _

from contracts.models import Party
from contracts.selectors import parties_called


class PartyInput(forms.TextInput):
    template_name = "contracts/party_input.html"

    def __init__(self) -> None:
        url = reverse_lazy("contracts:party_suggestions")
        super().__init__({"autocomplete": "off", "maxlength": 240, "data-suggestions": url})


class PartyField(forms.ModelChoiceField):  # type: ignore[type-arg]
    """Takes a name or a company code, and suggests as one types. Use it in a scoped form.

    With `may_be_new`, an unknown name gives an unsaved `Party`.
    """

    def __init__(self, queryset: Any = None, *, may_be_new: bool = False, **kwargs: Any) -> None:
        kwargs["widget"] = PartyInput()
        super().__init__(Party.objects.all() if queryset is None else queryset, **kwargs)
        self.may_be_new = may_be_new

    @property
    def _parties(self) -> QuerySet[Party]:
        assert self.queryset is not None
        return self.queryset

    def prepare_value(self, value: Any) -> Any:
        party = self._parties.filter(pk=value).first() if isinstance(value, int) else value
        if not isinstance(party, Party):
            return party
        has_namesake = len(parties_called(self._parties, party.label)) > 1
        return f"{party.name} #{party.pk}" if has_namesake else party.label

    def to_python(self, value: Any) -> Party | None:
        text = " ".join(str(value or "").split())
        if not text:
            return None
        ProhibitNullCharactersValidator()(text)
        found = parties_called(self._parties, text[:300])
        if len(found) > 1:
            raise ValidationError(_("Several parties have this name. Type the company code."))
        if found:
            return found[0]
        if not self.may_be_new:
            raise ValidationError(_("No party has this name or company code. Add the party first."))
        return Party(name=Party._meta.get_field("name").clean(text, None))
