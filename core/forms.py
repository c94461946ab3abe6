"""The form fields and base forms that every page and admin screen uses."""

from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import formats
from django.utils.translation import gettext as _

from core import display, edits
from core.access import scoped
from core.dates import EARLIEST_DAY, LATEST_DAY, Month
from core.models import User
from core.money import trimmed
from core.numbers import AmbiguousNumber, NotANumber, parse_number, readings

M = TypeVar("M", bound=models.Model)


def validate_day(day: date) -> None:
    if not EARLIEST_DAY <= day <= LATEST_DAY:
        raise ValidationError(
            _("Enter a date between %(first)s and %(last)s.")
            % {"first": display.day(EARLIEST_DAY), "last": display.day(LATEST_DAY)}
        )


class NumberField(forms.DecimalField):
    """Takes `1 234,56` as well as `1234.56`. In English, `1,234` is asked about.

    So is `150.000` in any language, where the field holds no third decimal.
    """

    def __init__(self, *, max_digits: int = 15, decimal_places: int = 6, **kwargs: Any) -> None:
        kwargs["widget"] = forms.TextInput({"inputmode": "decimal", "class": "number"})
        super().__init__(max_digits=max_digits, decimal_places=decimal_places, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Decimal):
            return value
        text = f"{trimmed(value, 2 if self.decimal_places == 2 else 0):f}"
        return text.replace(".", formats.get_format("DECIMAL_SEPARATOR"))

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        text = "" if value is None else str(value).strip()
        if not text:
            return None
        hides_a_zero = (self.decimal_places or 0) < 3 and text.endswith("0")
        marks = "" if hides_a_zero else "." + formats.get_format("DECIMAL_SEPARATOR")
        try:
            number = parse_number(text, decimal_marks=marks)
        except NotANumber:
            raise ValidationError(_("Enter a number, such as 1234.56 or 1 234,56.")) from None
        except AmbiguousNumber:
            fraction, whole = sorted(readings(text).values(), key=abs)
            raise ValidationError(
                _("This can be read two ways. Write %(whole)s or %(fraction)s.")
                % {"whole": whole, "fraction": trimmed(fraction, 2)}
            ) from None
        places = -int(number.as_tuple().exponent)
        return trimmed(number, min(places, self.decimal_places or 0))


class DayField(forms.DateField):
    default_validators = [validate_day]

    def __init__(self, **kwargs: Any) -> None:
        kwargs["widget"] = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
        super().__init__(**kwargs)


class MonthField(forms.DateField):
    """Cleans to the month's first day."""

    default_validators = [validate_day]

    def __init__(self, **kwargs: Any) -> None:
        kwargs["widget"] = forms.DateInput({"type": "month", "placeholder": "2024-01"}, "%Y-%m")
        super().__init__(input_formats=["%Y-%m", "%Y-%m-%d", "%m.%Y", "%Y.%m"], **kwargs)

    def to_python(self, value: Any) -> date | None:
        day = super().to_python(value)
        return Month.of(day).first_day if day else None


def field_for(field: "models.Field[Any, Any]", **kwargs: Any) -> forms.Field | None:
    """A model's decimals and dates get the fields above; a date named `*month` is a month."""
    if isinstance(field, models.DecimalField):
        kwargs.setdefault("form_class", NumberField)
    elif isinstance(field, models.DateField) and not isinstance(field, models.DateTimeField):
        kwargs.setdefault("form_class", MonthField if field.name.endswith("month") else DayField)
    elif isinstance(field, models.TextField):
        kwargs.setdefault("widget", forms.Textarea({"rows": 3}))
    return field.formfield(**kwargs)


def fields_of(model: type[models.Model], *names: str) -> dict[str, Any]:
    """The model's form fields alone, for a form whose service validates the row."""
    callback: Any = field_for
    return forms.fields_for_model(model, list(names), formfield_callback=callback)


def scope_choices(form: forms.BaseForm, user: User) -> None:
    for field in form.fields.values():
        rows = field.queryset if isinstance(field, forms.ModelChoiceField) else None
        if rows is not None and hasattr(rows.model, "organisation_id"):
            field.queryset = scoped(rows, user)  # type: ignore[attr-defined]


class ScopedForm(edits.Checked, forms.Form):
    """Offers only the user's organisation's rows as choices."""

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        scope_choices(self, user)


class OwnedModelForm(edits.Checked, forms.ModelForm[M]):
    """Checks the constraints that include the organisation, which is never a form field."""

    def _get_validation_exclusions(self) -> set[str]:
        excluded: set[str] = super()._get_validation_exclusions()  # type: ignore[misc]
        known = getattr(self.instance, "organisation_id", None)
        return excluded - {"organisation"} if known else excluded


class ScopedModelForm(OwnedModelForm[M]):
    """A subclass's Meta inherits from `ScopedModelForm.Meta`."""

    class Meta:
        formfield_callback = staticmethod(field_for)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if self.instance._state.adding:
            self.instance.organisation = user.organisation  # type: ignore[attr-defined]
        scope_choices(self, user)
