"""The question that a form asks only once a statement turns out to have booked similar money."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core import errors
from lending.forms.base import GuidedForm


class OtherMoneyForm(GuidedForm):
    """Its last field stays hidden until it is ticked, or a refusal names it."""

    is_other_money = forms.BooleanField(
        label=_("This is other money than what the statement booked"),
        required=False,
        widget=forms.HiddenInput,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["is_other_money"] = self.fields.pop("is_other_money")
        if self.data.get("is_other_money") == "on":
            self.ask_if_other_money()

    def ask_if_other_money(self) -> None:
        self.fields["is_other_money"].widget = forms.CheckboxInput()

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        with super().showing_refusals():
            try:
                yield
            except ValidationError as error:
                if "is_other_money" in errors.messages_by_field(error):
                    self.ask_if_other_money()
                raise
