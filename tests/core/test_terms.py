"""One declaration gives a term's field, column and row, and the codec stores it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import translation

from core import codec
from core.dates import Month
from core.figures import Figure
from core.tables import BadCell
from core.term_fields.columns import column
from core.term_fields.forms import form_fields
from core.term_fields.labels import translated
from core.term_fields.models import from_column, model_field, to_column
from core.term_fields.rows import rows
from core.term_fields.serializers import serializer_for
from core.terms import Choice, Term, Unit, pgettext_noop, terms_of


class Way(Choice):
    UP = "up", "Upward"
    BOTH = "both", "Either way"


@dataclass(frozen=True)
class Tier:
    from_percent: Annotated[Decimal, Term("From, %", Unit.PERCENT)]
    on: Annotated[date, Term("Date")]


@dataclass(frozen=True, kw_only=True)
class Sample:
    amount: Annotated[Decimal, Term("Amount", Unit.MONEY, least=0)]
    currency: Annotated[str, Term("Currency", Unit.CURRENCY)] = "EUR"
    months: Annotated[int, Term("Months", least=1, most=12, aliases=("mėn.",))] = 6
    cap: Annotated[Decimal | None, Term("Cap, %", Unit.PERCENT, places=2, most=50)] = None
    start: Annotated[Month | None, Term("Start month")] = None
    way: Annotated[Way, Term("Way"), codec.IfAbsent("up")] = Way.BOTH
    reaches: Annotated[bool, Term("It must", answers=("exceed", "reach"))] = False
    tiers: Annotated[tuple[Tier, ...], Term("Tiers", length=2)] = ()
    undeclared: Fraction = Fraction(1, 3)


TERMS = terms_of(Sample)
SINGLE = [name for name in TERMS if name != "tiers"]
TYPED = {
    **{"amount": "1234.50", "currency": "PLN", "months": "3", "cap": "7.5"},
    **{"start": "2024-02", "way": "up", "reaches": "True"},
}
MEANT = Sample(
    amount=Decimal("1234.50"),
    currency="PLN",
    months=3,
    cap=Decimal("7.5"),
    start=Month(2024, 2),
    way=Way.UP,
    reaches=True,
)
WRONG = [
    *(("amount", "-1"), ("amount", "1.2345"), ("currency", "E1R"), ("months", "13")),
    *(("cap", "50.01"), ("start", "2024-13"), ("way", "down"), ("reaches", "perhaps")),
]


def form(data):
    return type("Form", (forms.Form,), form_fields(Sample, SINGLE))(data)


def test_a_form_a_serializer_and_a_file_read_the_same_terms():
    typed, sent = form(TYPED), serializer_for(Sample)(data=TYPED)
    cells = {name: column(TERMS[name]).read(text, "point") for name, text in TYPED.items()}

    assert typed.is_valid()
    assert sent.is_valid()
    assert Sample(**typed.cleaned_data) == MEANT
    assert codec.load(Sample, sent.validated_data) == MEANT
    assert codec.load(Sample, cells) == MEANT


@pytest.mark.parametrize(("name", "text"), WRONG)
def test_each_refuses_the_same_values(name, text):
    sent = serializer_for(Sample)(data=TYPED | {name: text})

    assert list(form(TYPED | {name: text}).errors) == [name]
    assert (sent.is_valid(), list(sent.errors)) == (False, [name])
    with pytest.raises(BadCell):
        column(TERMS[name]).read(text, "point")


def test_a_request_may_leave_out_only_what_has_a_default():
    sent = serializer_for(Sample)(data={})

    assert (sent.is_valid(), list(sent.errors)) == (False, ["amount"])
    assert [name for name in SINGLE if column(TERMS[name]).required] == ["amount"]


def test_a_list_of_records_is_checked_entry_by_entry_and_by_its_length():
    tier = {"from_percent": "5", "on": "2024-01-31"}

    def sent(tiers):
        serializer = serializer_for(Sample)(data={"amount": "1", "tiers": tiers})
        return serializer.validated_data if serializer.is_valid() else None

    assert codec.load(Sample, sent([tier])).tiers == (Tier(Decimal(5), date(2024, 1, 31)),)
    assert sent([tier] * 3) is None
    assert sent([tier | {"form": "5"}]) is None


def test_a_database_column_keeps_the_limits_and_gives_back_the_value():
    months = model_field(TERMS["months"])

    assert (type(months), months.default) == (models.PositiveSmallIntegerField, 6)
    with pytest.raises(ValidationError):
        months.run_validators(13)
    assert to_column(MEANT.start) == date(2024, 2, 1)
    assert from_column(TERMS["start"], date(2024, 2, 1)) == Month(2024, 2)
    assert from_column(TERMS["way"], "up") is Way.UP
    assert str(from_column(TERMS["amount"], Decimal("5.000"))) == "5.00"


def test_rows_show_the_terms_that_have_a_value():
    assert rows(MEANT, currency="PLN") == [
        ("Amount", "1,234.50\u00a0PLN"),
        ("Currency", "PLN"),
        ("Months", "3"),
        ("Cap, %", "7.5"),
        ("Start month", "February 2024"),
        ("Way", "Upward"),
        ("It must", "reach"),
    ]


def test_a_label_is_translated_on_display():
    label = translated(TERMS["currency"].term.label)
    in_context = translated(pgettext_noop("alt. month", "May"))

    with translation.override("pl"):
        assert (str(label), str(in_context)) == ("Waluta", "maja")


def test_every_field_is_stored_even_at_its_default():
    assert codec.dump(Sample(amount=Decimal("1E+2"))) == {
        **{"amount": "100", "currency": "EUR", "months": 6, "cap": None, "start": None},
        **{"way": "both", "reaches": False, "tiers": [], "undeclared": "1/3"},
    }


@pytest.mark.parametrize(
    "value",
    [
        MEANT,
        Sample(amount=Decimal(1), tiers=(Tier(Decimal(5), date(2024, 1, 31)),)),
        Figure("a", Month(2024, 1), Decimal("1.10")),
        Figure("a", date(2024, 1, 2), Decimal("1.10"), published_on=date(2024, 1, 3)),
    ],
)
def test_what_was_stored_comes_back_by_its_types(value):
    assert codec.restore(type(value), codec.dump(value)) == value


def test_a_stored_record_never_takes_a_default_of_today():
    stored = codec.dump(Sample(amount=Decimal(1)))
    del stored["way"]
    assert codec.restore(Sample, stored).way is Way.UP

    del stored["months"]
    with pytest.raises(codec.IncompleteRecord, match="months"):
        codec.restore(Sample, stored)


def test_a_float_is_never_stored():
    with pytest.raises(TypeError, match="float"):
        codec.dump({"rate": 0.1})


def test_a_form_may_word_a_term_otherwise_and_offer_only_some_choices():
    class Size(Choice):
        SMALL = "small", "Small"
        LARGE = "large", "Large"

    @dataclass(frozen=True)
    class Parcel:
        size: Annotated[Size, Term("Size", asked="Size when packed", offered=(Size.LARGE,))]

    field = form_fields(Parcel)["size"]
    assert (field.label, field.choices) == ("Size when packed", [("large", "Large")])
