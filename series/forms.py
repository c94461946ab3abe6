from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DayField, MonthField, NumberField, ScopedForm, fields_of
from core.periods import Span
from core.tables import BadCell
from series.importers.periods import SpanColumn
from series.models import Feed, Frequency, Kind, Publisher, Series
from series.models.figure import MAX_PLACES
from series.models.series import SPAN_MONTHS
from series.rules.observations import Observation
from series.services.feeds import OPEN_PUBLISHERS, PULLED_KINDS
from series.services.own import FIELDS

_PUBLISHERS = [(code, Publisher(code).label) for code in OPEN_PUBLISHERS]


class SeriesForm(ScopedForm):
    edits_record = True
    sections = [
        (_("The series"), ["name", "code", "kind", "frequency"]),
        (_("Depending on its kind"), ["base", "currency", "unit"]),
        (_("When figures are expected"), ["release_working_day", "release_day", "ended_on"]),
    ]

    def __init__(self, *args: Any, series: Series | None = None, **kwargs: Any) -> None:
        initial = forms.model_to_dict(series) if series else {}
        super().__init__(*args, initial=initial, **kwargs)
        self.fields |= fields_of(Series, *FIELDS)
        self.fields["code"].disabled = series is not None


class SpanField(forms.Field):
    """A quarter or a year, written in any way that a file may write it."""

    def __init__(self, months: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.column = SpanColumn("period", "", months=months, required=False)

    def to_python(self, value: Any) -> Span | None:
        try:
            span: Span | None = self.column.read(str(value or "").strip())
        except BadCell as error:
            raise forms.ValidationError(str(error)) from None
        return span


def _period_field(series: Series) -> forms.Field:
    match series.frequency:
        case Frequency.QUARTERLY:
            return SpanField(3, label=_("Quarter"), help_text=_("Such as 2026-Q2."))
        case Frequency.YEARLY:
            return SpanField(12, label=_("Year"))
        case Frequency.MONTHLY:
            return MonthField(label=_("Month"))
    return DayField(label=_("Day"))


class FigureForm(ScopedForm):
    value = NumberField(label=_("Value"), decimal_places=MAX_PLACES)
    base = forms.IntegerField(label=_("Base year"), help_text=_("The year that equals 100."))
    published_on = DayField(
        label=_("Published on"), required=False, help_text=_("Left empty, the day is estimated.")
    )

    def __init__(self, *args: Any, series: Series, **kwargs: Any) -> None:
        super().__init__(*args, initial={"base": series.base}, **kwargs)
        self.fields = {"period": _period_field(series), **self.fields}
        if series.kind == Kind.RELATIVE:
            self.fields["value"].help_text = _("A rise of 0.3% on the period before is 100.3.")
        if series.kind != Kind.INDEX:
            del self.fields["base"]
        else:
            self.fields["base"].required = bool(series.base)

    def observation(self) -> Observation:
        return Observation(**self.cleaned_data)


class WithdrawalForm(ScopedForm):
    reason = forms.CharField(label=_("Why is it withdrawn?"), max_length=200)


class FindForm(forms.Form):
    words = forms.CharField(
        label=_("Name of the index"),
        min_length=3,
        max_length=100,
        help_text=_("Such as food, materials or engineering."),
    )


class CatalogueForm(forms.Form):
    publisher = forms.ChoiceField(label=_("Publisher"), choices=_PUBLISHERS)
    words = forms.CharField(label=_("Words of the title"), min_length=3, max_length=100)


class FeedForm(ScopedForm):
    """Where to pull from; with no `series`, also what the new series is called."""

    edits_record = True
    FEED = ["publisher", "dataset", "selection", "base", "starts_on"]
    sections = [
        (_("Where it is published"), FEED),
        (_("The series"), ["name", "code", "kind", "frequency"]),
    ]

    def __init__(self, *args: Any, series: Series | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= fields_of(Feed, *self.FEED)
        self.fields["publisher"] = forms.ChoiceField(label=_("Publisher"), choices=_PUBLISHERS)
        self.fields["base"].help_text = _("For an index: the year that equals 100.")
        if series is None:
            self.fields |= fields_of(Series, "name", "code")
            kinds = [(kind.value, kind.label) for kind in PULLED_KINDS]
            self.fields["kind"] = forms.ChoiceField(label=_("Kind"), choices=kinds)
            self.fields["frequency"] = forms.ChoiceField(
                label=_("Frequency"),
                choices=[(code, Frequency(code).label) for code in SPAN_MONTHS],
                required=False,
            )
            if self.user.is_superuser:
                self.fields["shared"] = forms.BooleanField(
                    label=_("Share it with every organisation as an official series"),
                    required=False,
                )

    def clean_frequency(self) -> str:
        return self.cleaned_data["frequency"] or Frequency.MONTHLY

    def feed(self) -> Feed:
        return Feed(**{name: self.cleaned_data[name] for name in self.FEED})

    def series_fields(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name not in self.FEED}
