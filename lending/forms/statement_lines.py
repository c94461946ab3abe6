"""A person's decisions on a statement line."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import display
from core.access import scoped
from core.forms import NumberField, ScopedForm
from core.models import User
from lending.models import EventStatus, Facility, FacilityEvent, StatementLine

_SHARES = range(1, 4)


def _facility_field(user: User, **options: Any) -> "forms.ModelChoiceField[Facility]":
    return forms.ModelChoiceField(
        scoped(Facility.objects.all(), user),
        to_field_name="number",
        widget=forms.TextInput,
        error_messages={"invalid_choice": _("No facility has this number.")},
        **options,
    )


class SharesForm(ScopedForm):
    """The first facility with no amount takes what is left."""

    def __init__(self, *args: Any, line: StatementLine, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.line = line
        for at in _SHARES:
            self.fields[f"facility_{at}"] = _facility_field(
                self.user, label=_("Facility number"), required=at == 1
            )
            self.fields[f"amount_{at}"] = NumberField(
                label=_("Amount"), decimal_places=2, required=False
            )
        self.fields["is_other_money"] = forms.BooleanField(
            label=_("This is other money than what was entered by hand"), required=False
        )
        self.sections = [("", [f"facility_{at}", f"amount_{at}"]) for at in _SHARES]
        self.sections.append(("", ["is_other_money"]))

    def shares(self) -> dict[Facility, Decimal]:
        given = [
            (self.cleaned_data[f"facility_{n}"], self.cleaned_data[f"amount_{n}"]) for n in _SHARES
        ]
        shares: dict[Facility, Decimal] = defaultdict(Decimal)
        rest = self.line.paid - sum(amount or 0 for _facility, amount in given)
        for facility, amount in given:
            if facility and amount is None:
                amount, rest = rest, Decimal(0)
            if facility:
                shares[facility] += amount
        return shares


def _label(entry: FacilityEvent, amount: Decimal, currency: str) -> str:
    text = f"{entry.facility}: {entry}"
    if amount != entry.amount:
        text = f"{display.money(amount, currency)} · {text}"
    return f"{text} · {entry.get_status_display()}" if entry.status != EventStatus.BOOKED else text


class EntriesForm(ScopedForm):
    """A choice among entries, each with its money. One of the line's amount is ticked."""

    def __init__(
        self,
        *args: Any,
        line: StatementLine,
        offered: Iterable[tuple[FacilityEvent, Decimal]],
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        amounts, currency = dict(offered), line.statement.currency
        self.offered = {str(entry.pk): entry for entry in amounts}
        equal = [entry.pk for entry, amount in amounts.items() if amount == abs(line.amount)]
        self.fields["entries"] = forms.MultipleChoiceField(
            label=_("Events"),
            choices=[(one.pk, _label(one, amount, currency)) for one, amount in amounts.items()],
            initial=equal if len(equal) == 1 else [],
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose at least one.")},
        )

    def clean_entries(self) -> list[FacilityEvent]:
        return [self.offered[pk] for pk in self.cleaned_data["entries"]]


class LinkForm(EntriesForm):
    def __init__(self, *args: Any, line: StatementLine, **kwargs: Any) -> None:
        super().__init__(*args, line=line, **kwargs)
        if line.may_be_payment:
            self.fields["rest_to"] = _facility_field(
                self.user,
                label=_("Facility for the rest"),
                required=False,
                help_text=_("Only if the line is more than what was entered."),
            )
