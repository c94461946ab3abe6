import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import MonthField, NumberField, ScopedForm, ScopedModelForm
from core.term_fields.labels import translated
from core.terms import terms_of
from freight.models import CurrencyTerms, FuelRate, Publication, Scheme
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.limits import MOST_MONEY
from freight.services import schemes
from freight.services.freezing import FIGURES

_REASON_HELP = _("Only to correct a month that has a figure. Its orders are priced again.")


class CurrencyField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(label=_("Currency"), min_length=3, max_length=3, **kwargs)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").upper()


def _hide_correction(form: ScopedModelForm[Any], name: str) -> None:
    if not form.user.is_approver:
        del form.fields[name]


def _adjustment_sections() -> list[tuple[StrOrPromise, list[str]]]:
    sections: dict[str, list[str]] = {}
    for kind in ADJUSTMENTS:
        if not kind.has_own_form:
            for name, declared in terms_of(kind).items():
                sections.setdefault(declared.term.section, []).append(name)
    return [(translated(title), names) for title, names in sections.items()]


class SchemeForm(ScopedModelForm[Scheme]):
    sections = [
        ("", ["name", "side", "first_month"]),
        (_("Publishing, for the carrier"), list(schemes.PUBLISHING_FIELDS)),
        *_adjustment_sections(),
    ]

    class Meta(ScopedModelForm.Meta):
        model = Scheme
        fields = [*schemes.FIELDS, "side"]
        widgets = {"side": forms.RadioSelect}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.user.is_approver:
            for name in schemes.PUBLISHING_FIELDS:
                self.fields[name].disabled = True
                self.fields[name].help_text = _("An approver publishes factors.")
        if self.instance.pk:
            for name in ("side", *(() if self.instance.is_ours else schemes.PUBLISHING_FIELDS)):
                del self.fields[name]


class TermsForm(ScopedModelForm[CurrencyTerms]):
    currency = CurrencyField()

    class Meta(ScopedModelForm.Meta):
        model = CurrencyTerms
        fields = schemes.TERMS_FIELDS


class BandsField(forms.CharField):
    """A band on each line, as it is typed or pasted from a spreadsheet."""

    bound = NumberField(decimal_places=4, min_value=0, max_value=MOST_MONEY)
    percent = NumberField(decimal_places=4, min_value=-100, max_value=999)

    def prepare_value(self, value: Any) -> Any:
        if value is None or isinstance(value, str):
            return value
        return "\n".join("; ".join(map(self.bound.prepare_value, band)) for band in value)

    def clean(self, value: Any) -> list[tuple[Decimal, Decimal]]:
        bands = []
        for line in filter(str.strip, super().clean(value).splitlines()):
            try:
                bound, percent = re.split(r"\s*[;\t]\s*", line.strip().removesuffix("%"))
                bands.append((self.bound.clean(bound), self.percent.clean(percent)))
            except (ValueError, ValidationError):
                text = gettext("“%(line)s” is not a price and a percentage, such as 2800; 3.5.")
                raise ValidationError(text % {"line": line[:60]}) from None
        return bands


class FuelTermsForm(ScopedModelForm[Scheme]):
    fuel_bands = BandsField(
        label=_("Fuel bands"),
        required=False,
        widget=forms.Textarea({"rows": 6}),
        help_text=_(
            "One band a line: the price it starts at, a semicolon, its percentage. Or save, and "
            "import the table from a file."
        ),
    )
    again_from_month = MonthField(
        label=_("Work out stored months again, from"),
        required=False,
        help_text=_("Only to correct a mistake, by an approver. Their orders are priced again."),
    )
    field_order = list(schemes.FUEL_FIELDS)

    class Meta(ScopedModelForm.Meta):
        model = Scheme
        fields = [name for name in schemes.FUEL_FIELDS if name != "fuel_bands"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _hide_correction(self, "again_from_month")
        self.initial["fuel_bands"] = self.instance.bands
        self.initial["fuel_from_month"] = self.instance.fuel_from_month or self.instance.first_month


class FactorForm(ScopedModelForm[Publication]):
    currency = CurrencyField()
    month = MonthField(
        label=_("Month of the rates"), help_text=_("Its factor prices the next month's orders.")
    )

    sections = [
        (_("The factor"), ["currency", "month", "caf_percent"]),
        (_("Its basis, if published"), ["base_rate", "monthly_rate", "cost_share_percent"]),
    ]

    class Meta(ScopedModelForm.Meta):
        model = Publication
        fields = [*FIGURES, "reason"]
        help_texts = {"reason": _REASON_HELP}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _hide_correction(self, "reason")


class FuelRateForm(ScopedModelForm[FuelRate]):
    class Meta(ScopedModelForm.Meta):
        model = FuelRate
        fields = ["month", "percent", "reason"]
        help_texts = {"reason": _REASON_HELP}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _hide_correction(self, "reason")


class PublishForm(forms.Form):
    """Carries the figure that the approver saw."""

    caf_percent = forms.DecimalField(max_digits=7, decimal_places=4, required=False)


class PublishReadyForm(forms.Form):
    """Carries the figures that the approver saw, each named `factor-` and its factor's id."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        for name in data:
            if re.fullmatch("factor-[0-9]{1,18}", name):
                self.fields[name] = forms.DecimalField(max_digits=7, decimal_places=4)

    def seen(self) -> dict[int, Decimal]:
        if not (self.fields and self.is_valid()):
            raise ValidationError(
                gettext("A factor has changed since you saw it. Look at them again.")
            )
        return {int(name.removeprefix("factor-")): caf for name, caf in self.cleaned_data.items()}


class TariffForm(ScopedForm):
    edits_record = True

    scheme = forms.ModelChoiceField(
        Scheme.objects.all(), label=_("Freight scheme"), empty_label=None
    )
