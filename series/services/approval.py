"""An organisation's own figures feed its prices, so it may require two people to change them."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from django_stubs_ext import StrOrPromise

from core.approvals.descriptions import Description
from core.approvals.guard import note_need, second_person, two_people
from core.models import User
from series.models import Series

P = ParamSpec("P")
R = TypeVar("R")


def by_two(
    key: str, title: StrOrPromise, describe: Callable[..., Description]
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """For a service that calls `changes_figures` when it does."""
    return second_person(key, title, describe=describe, only_if_noted=True)


def changes_figures(series: Series, by: User | None) -> None:
    """Official series belong to the site."""
    if not series.is_official and two_people(by=by):
        note_need()


def named(period: object, base: int | None) -> str:
    return f"{period} ({base} = 100)" if base else str(period)
