"""What differs between two sets of terms, a line for each single value however deep it lies."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from core.term_fields.labels import translated
from core.terms import Declared, terms_of


class Difference(NamedTuple):
    path: str  # such as `groups[1].name`
    labels: tuple[object, ...]  # from the outside in; an entry of a list goes by name or number
    declared: Declared
    old: Any
    new: Any


def differences(
    old: object, new: object, path: str = "", labels: tuple[object, ...] = ()
) -> Iterator[Difference]:
    """Where one side is None, the other's defaults go unsaid below the top level."""
    cls: type = type(old if new is None else new)
    for name, declared in terms_of(cls).items():
        was, now = getattr(old, name, None), getattr(new, name, None)
        here = f"{path}{name}", (*labels, translated(declared.term.label))
        if was == now:
            continue
        if declared.is_nested and declared.is_list:
            for index, (one, other) in enumerate(zip_longest(was or (), now or ())):
                entry = getattr(other or one, "name", "") or index + 1
                yield from differences(one, other, f"{here[0]}[{index}].", (*here[1], entry))
        elif declared.is_nested:
            yield from differences(was, now, f"{here[0]}.", here[1])
        elif not _goes_unsaid(declared, was, now, is_inner=bool(path), both=bool(old and new)):
            yield Difference(*here, declared, was, now)


def _goes_unsaid(declared: Declared, was: Any, now: Any, *, is_inner: bool, both: bool) -> bool:
    only = now if was is None else was
    return not both and only == declared.default and (is_inner or not only)
