"""Dataclasses as JSON data and back, by their type annotations.

What is stored must not depend on today's defaults. So `dump` writes every field, and `restore`
takes no default: a field that is newer than a record says with `IfAbsent` what the record meant.
Reading trusts its input. What a user sent goes through a form or a serializer first.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cache
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

from core.dates import Month
from core.periods import Period, Quarter, Year, parse_period
from core.terms import without_none

T = TypeVar("T")
Reader = Callable[[Any], Any]


@dataclass(frozen=True, slots=True)
class IfAbsent:
    """In `Annotated`: the JSON value that a record without this field is read with. Never edit."""

    value: object


class IncompleteRecord(ValueError):
    """A stored record lacks a field, and nothing says what that means."""


@cache
def _names(cls: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(cls))


_WRITERS: dict[type, Callable[[Any], Any]] = {
    **dict.fromkeys([type(None), bool, int, str], lambda value: value),
    Decimal: lambda value: format(value, "f"),
    date: date.isoformat,
    **dict.fromkeys([Month, Quarter, Year], str),
    Fraction: str,
}


def dump(value: object) -> Any:
    """Numbers as strings, dates in ISO, and every field of a dataclass."""
    if write := _WRITERS.get(type(value)):
        return write(value)
    match value:
        case Enum():
            return value.value
        case int() | str():
            return value
        case Decimal():
            return format(value, "f")
        case date():
            return value.isoformat()
        case list() | tuple():
            return [dump(item) for item in value]
        case Mapping():
            return {str(key): dump(item) for key, item in value.items()}
    if is_dataclass(value):
        return {name: dump(getattr(value, name)) for name in _names(value.__class__)}
    raise TypeError(f"{type(value).__name__} has no exact JSON form")


def restore(kind: type[T], data: Any) -> T:
    """What `dump` wrote, in this or any earlier release."""
    restored: T = _reader(kind, True)(data)  # type: ignore[arg-type]
    return restored


def load(kind: type[T], data: Any) -> T:
    """From a request's JSON data or validated values. What it leaves out takes its default."""
    loaded: T = _reader(kind, False)(data)  # type: ignore[arg-type]
    return loaded


def _day(value: str | date) -> date:
    return value if isinstance(value, date) else date.fromisoformat(value)


def _month(value: str | date | Month) -> Month:
    if isinstance(value, str):
        return Month.parse(value)
    return Month.of(value) if isinstance(value, date) else value


def _period(value: str | Period) -> Period:
    return parse_period(value) if isinstance(value, str) else value


_READERS: dict[Any, Reader] = {
    **dict.fromkeys([object, Any], lambda value: value),
    date: _day,
    Month: _month,
    Month | date: _period,
    Period: _period,
}


@cache
def _reader(hint: Any, stored: bool) -> Reader:
    hint, may_be_none = without_none(hint)
    if may_be_none:
        present = _reader(hint, stored)
        return lambda value: None if value is None else present(value)
    if hint in _READERS:
        return _READERS[hint]
    if get_origin(hint):
        return _generic_reader(get_origin(hint), get_args(hint), stored)
    return _record_reader(hint, stored) if is_dataclass(hint) else hint


def _generic_reader(origin: Any, arguments: tuple[Any, ...], stored: bool) -> Reader:
    if origin in (UnionType, Union):
        raise TypeError(f"a stored value does not say which of {arguments} it is")
    readers = [_reader(argument, stored) for argument in arguments if argument is not ...]
    if issubclass(origin, Mapping):
        key, item = readers
        return lambda values: {key(name): item(value) for name, value in values.items()}
    if origin is tuple and ... not in arguments:
        return lambda values: tuple(read(one) for read, one in zip(readers, values, strict=True))
    collect = origin if origin in (list, set, frozenset) else tuple
    return lambda values: collect(map(readers[0], values))


def if_absent(cls: Any) -> dict[str, object]:
    """What a record means by lacking each of the fields that have an `IfAbsent`."""
    hints = get_type_hints(cls, include_extras=True)
    return {
        name: mark.value
        for name in _names(cls)
        if get_origin(hint := without_none(hints[name])[0]) is Annotated
        for mark in get_args(hint)[1:]
        if isinstance(mark, IfAbsent)
    }


def _record_reader(cls: Any, stored: bool) -> Reader:
    hints, meant = get_type_hints(cls), if_absent(cls)
    readers = {name: _reader(hints[name], stored) for name in _names(cls)}

    def read(values: Any) -> Any:
        if isinstance(values, cls):
            return values
        if stored and len(values) < len(readers):
            values = {**meant, **values}
            if lacking := [name for name in readers if name not in values]:
                raise IncompleteRecord(
                    f"a stored {cls.__name__} lacks {', '.join(lacking)}: "
                    "say with IfAbsent what older records meant"
                )
        return cls(**{name: readers[name](value) for name, value in values.items()})

    return read
