from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.forms.orders import late_after_field
from contracts.models import Rate
from contracts.selectors.domains import Answer
from core import display
from core.forms import DayField, MonthField, NumberField, ScopedForm
from core.models import User

ESTIMATE_FIELDS = ["group", "is_lump_sum", "quantity", "due_on"]


class ItemForm(ScopedForm):
    name = forms.CharField(label=_("Item"), max_length=300)
    unit = forms.CharField(
        label=_("Unit"), max_length=30, required=False, help_text=_("Such as h, kg or MWh.")
    )
    code = forms.CharField(label=_("Item code"), max_length=100)
    table = forms.CharField(
        label=_("Rate table"),
        max_length=200,
        required=False,
        help_text=_("Only where the contract has several, such as one for each annex."),
    )
    is_indexed = forms.BooleanField(
        label=_("A recalculation changes this rate"), required=False, initial=True
    )
    group = forms.CharField(
        label=_("Cost group"),
        max_length=100,
        required=False,
        help_text=_("Only if the price clause gives this group a formula of its own."),
    )
    is_lump_sum = forms.BooleanField(
        label=_("Lump sum"),
        required=False,
        help_text=_("Its rate is the price of the whole line, which is accepted by amount."),
    )
    quantity = NumberField(
        label=_("Quantity in the estimate"),
        max_digits=13,
        decimal_places=4,
        required=False,
        help_text=_("Only where the contract fixes it. No more can be accepted."),
    )
    due_on = late_after_field()

    sections = [
        (_("What is priced"), ["name", "unit"]),
        (_("Details"), ["code", "table", "is_indexed"]),
        (_("A line of an estimate"), ESTIMATE_FIELDS),
    ]

    def __init__(self, *args: Any, user: User, groups: Sequence[str] = (), **kwargs: Any) -> None:
        """`groups` are those to choose from, where the contract's terms name any."""
        super().__init__(*args, user=user, **kwargs)
        if groups:
            names = dict.fromkeys(filter(None, [*groups, self.initial.get("group")]))
            self.fields["group"].widget = forms.Select(
                choices=[("", _("None: the main formula")), *((name, name) for name in names)]
            )


class NewItemForm(ItemForm):
    amount = NumberField(label=_("Rate without VAT"), min_value=0)
    code = forms.CharField(
        label=_("Item code"),
        max_length=100,
        required=False,
        help_text=_("Left empty, the next number."),
    )
    starts_on = DayField(
        label=_("Applies from"),
        required=False,
        help_text=_("Left empty, the day the contract was concluded."),
    )

    sections = [
        (_("What is priced"), ["name", "unit", "amount"]),
        (_("Details"), ["code", "starts_on", "table", "is_indexed"]),
        (_("A line of an estimate"), ESTIMATE_FIELDS),
    ]


class RateForm(ScopedForm):
    edits_record = True

    amount = NumberField(label=_("Rate without VAT"), min_value=0)
    starts_on = DayField(
        label=_("Applies from"),
        help_text=_("Keep the day to correct the rate, or enter another to add a dated one."),
    )


class DayForm(forms.Form):
    on = DayField(label=_("Rate on"), required=False)


class AnswerForm(ScopedForm):
    """Whether a typed amendment settles the recalculation. `asked` names fields of `Answer`."""

    settles_recalculation = forms.ChoiceField(
        label=_("Does it settle the recalculation under the price clause?"),
        widget=forms.RadioSelect({"class": "wide"}),
        error_messages={"required": _("Say whether the amendment settles the recalculation.")},
    )
    index_month = MonthField(
        label=_("If so, the last month of the index that it covers"),
        required=False,
        help_text=_(
            "Left empty, the end month of the open request, or else the latest month published "
            "on the day of signing."
        ),
    )
    ordered_value = NumberField(
        label=_("If so, already ordered by then, without VAT"),
        max_digits=14,
        decimal_places=2,
        min_value=0,
        required=False,
        help_text=_("Left empty, the orders recorded here are counted."),
    )

    ANSWERS = {
        "yes": _("Yes. The wait starts again, and the change so far is not offered again."),
        "keep": _(
            "Yes, but the start index is kept. The wait starts again, and the next rates come "
            "from those before this amendment."
        ),
        "no": _("No, it is for another reason. A recalculation may come on top of it."),
        "unknown": _("I do not know yet. Warn until somebody says."),
    }

    def __init__(
        self, *args: Any, asked: Collection[str] = (), may_put_off: bool = False, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        offered = {"keep": "keeps_start" in asked, "unknown": may_put_off}
        self.fields["settles_recalculation"].choices = [  # type: ignore[attr-defined]
            choice for choice in self.ANSWERS.items() if offered.get(choice[0], True)
        ]
        for name in AnswerForm.base_fields.keys() - asked:
            del self.fields[name]
        self.question = [name for name in AnswerForm.base_fields if name in asked]

    @staticmethod
    def initial_from(answer: Answer) -> dict[str, object]:
        choice = "keep" if answer.keeps_start else "yes" if answer.settles_recalculation else "no"
        return vars(answer) | {"settles_recalculation": choice}

    def arguments(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)
        details = {name: given.pop(name) for name in self.question}
        choice = details.get("settles_recalculation")
        if choice in ("yes", "keep"):
            answer = {"settles_recalculation": True, "keeps_start": choice == "keep"}
            return given | details | answer
        return given | ({"settles_recalculation": False} if choice == "no" else {})


class AmendmentForm(AnswerForm):
    """One field for each of `rates`."""

    signed_on = DayField(label=_("Signed on"))
    effective_on = DayField(label=_("New rates apply from"))
    new_value = NumberField(
        label=_("New contract value without VAT"),
        max_digits=14,
        decimal_places=2,
        min_value=0,
        required=False,
        help_text=_("Left empty, it stays."),
    )
    note = forms.CharField(label=_("Note"), max_length=500, required=False)
    rates_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, rates: Sequence[Rate], currency: str, **kwargs: Any) -> None:
        super().__init__(*args, may_put_off=True, **kwargs)
        self.items = {f"rate_{rate.item_id}": rate.item_id for rate in rates}
        for name, rate in zip(self.items, rates, strict=True):
            self.fields[name] = NumberField(
                label=f"{rate.item.code}. {rate.item.name}",
                min_value=0,
                required=False,
                help_text=_("Now %(rate)s.")
                % {"rate": display.money(rate.amount, currency, rate.places)},
            )
        self.sections = [
            (_("Amendment"), ["signed_on", "effective_on", "new_value", "note"]),
            (_("New rates without VAT (fill in only those that change)"), list(self.items)),
            *([(_("Price clause"), self.question)] if self.question else []),
        ]

    def arguments(self) -> dict[str, Any]:
        given = super().arguments()
        rates: dict[int, Decimal | None] = {pk: given.pop(name) for name, pk in self.items.items()}
        return given | {"rates": {pk: rate for pk, rate in rates.items() if rate is not None}}


class ReversalForm(ScopedForm):
    reason = forms.CharField(label=_("Reason"), max_length=500, widget=forms.Textarea({"rows": 3}))
