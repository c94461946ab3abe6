"""A term is declared once, as a dataclass field of a rule. No Django is needed for that.

    wait_months: Annotated[int, Term(gettext_noop("Months to wait"), least=0, most=120)] = 12

Its type, its default and its `Term` give the form field, import column, serializer field, model
field and document row: see `core.term_fields`. `core.codec` stores it.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, fields, is_dataclass
from decimal import Decimal
from enum import Enum, StrEnum, auto
from functools import cache
from types import MappingProxyType, NoneType, UnionType
from typing import Annotated, Any, Self, Union, get_args, get_origin, get_type_hints


class InContext(str):
    """A text whose translation depends on where it stands."""

    context: str


def gettext_noop(text: str) -> str:
    """Marks a text for the catalogues. It is translated on display."""
    return text


def pgettext_noop(context: str, text: str) -> str:
    marked = InContext(text)
    marked.context = context
    return marked


class Choice(StrEnum):
    """Each member is `NAME = "stored-value", gettext_noop("Label")`."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_, member.label = value, label
        return member


class Unit(Enum):
    """What a number or a text is, where its type does not say."""

    PLAIN = auto()
    PERCENT = auto()
    MONEY = auto()
    CURRENCY = auto()
    SHARE = auto()  # kept as a part of 1; people read and type it in percent
    SERIES = auto()  # a series' code


@dataclass(frozen=True, slots=True)
class Term:
    label: str
    unit: Unit = Unit.PLAIN
    _: KW_ONLY
    help: str = ""
    least: Decimal | int | None = None
    most: Decimal | int | None = None
    digits: int = 15
    places: int | None = None  # by default 2 for money and 6 otherwise
    length: int = 200  # of a text, or of a list
    aliases: tuple[str, ...] = ()  # other headings of its column in a file
    section: str = ""  # the heading under which a form shows it
    asked: str = ""  # how a form words it, where the label alone would leave a doubt
    offered: tuple[str, ...] = ()  # the choices that a form offers, where not all make sense
    when: tuple[str, tuple[str, ...]] | None = None  # it applies if that choice is one of these
    answers: tuple[str, str] | None = None  # a bool as a choice: how False and True read
    adding: str = ""  # of a list: the button that gives it another row
    alternative: bool = False  # of the terms so marked in one dataclass, at most one is given

    @property
    def decimals(self) -> int:
        return (2 if self.unit is Unit.MONEY else 6) if self.places is None else self.places


@dataclass(frozen=True, slots=True)
class Declared:
    """A term with what its dataclass field says. A list's `type` is that of its entries."""

    name: str
    term: Term
    type: Any
    may_be_none: bool
    is_list: bool
    default: Any  # `dataclasses.MISSING` where there is none

    @property
    def has_default(self) -> bool:
        return self.default is not MISSING

    @property
    def is_nested(self) -> bool:
        """Its value, or each entry of its list, has terms of its own."""
        cls: type = self.type
        return is_dataclass(self.type) and bool(terms_of(cls))


def without_none(hint: Any) -> tuple[Any, bool]:
    """`X` and True for `X | None`."""
    if get_origin(hint) not in (UnionType, Union) or NoneType not in get_args(hint):
        return hint, False
    present = tuple(one for one in get_args(hint) if one is not NoneType)
    return Union[present], True  # noqa: UP007


def terms_of(cls: type) -> Mapping[str, Declared]:
    """The fields of a dataclass that carry a `Term`, in their order."""
    # A cached function's signature does not take the class of a frozen dataclass.
    return _terms_of(cls)


@cache
def _terms_of(cls: type) -> Mapping[str, Declared]:
    hints, found = get_type_hints(cls, include_extras=True), {}
    for field in fields(cls):
        hint, may_be_none = without_none(hints[field.name])
        if get_origin(hint) is not Annotated:
            continue
        inner, *marks = get_args(hint)
        term = next((mark for mark in reversed(marks) if isinstance(mark, Term)), None)
        if term is None:
            continue
        inner, inner_may_be_none = without_none(inner)
        is_list = get_origin(inner) is tuple
        found[field.name] = Declared(
            name=field.name,
            term=term,
            type=get_args(inner)[0] if is_list else inner,
            may_be_none=may_be_none or inner_may_be_none,
            is_list=is_list,
            default=field.default,
        )
    return MappingProxyType(found)
