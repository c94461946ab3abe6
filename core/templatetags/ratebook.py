"""Available in every template. The filters show nothing but a dash for a missing value."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import template
from django.core.paginator import Page
from django.db.models import Model
from django.forms import BaseForm, BoundField

from core import display, events, sentences
from core.models import User
from core.navigation import MENU_TITLES, links_in
from core.steps import Step

register = template.Library()

TIMELINE_LENGTH = 200


def _or_dash(show: Callable[..., str]) -> Callable[..., str]:
    def shown(value: object, argument: object = None) -> str:
        if value is None or value == "":
            return "–"
        return show(value) if argument is None else show(value, argument)

    return shown


for _show in (
    display.number,
    display.money,
    display.percent,
    display.day,
    display.month,
    display.period,
):
    register.filter(_show.__name__, _or_dash(_show))
register.filter("cited", sentences.cited)


@register.filter
def sentence(step: Step | Mapping[str, Any]) -> str:
    return str(sentences.worded([step])[0]["text"])


@register.inclusion_tag("core/steps.html")
def working(steps: Iterable[Step | Mapping[str, Any]]) -> dict[str, object]:
    """A reading stands only under the first step that rests on it."""
    worded = sentences.worded(steps)
    said: set[str] = set()
    for step in worded:
        step["reading_texts"] = [text for text in step["reading_texts"] if text not in said]
        said.update(step["reading_texts"])
    return {"steps": worded}


@register.inclusion_tag("core/timeline.html")
def timeline(subject: Model) -> dict[str, object]:
    return {"events": events.timeline(subject)[:TIMELINE_LENGTH]}


@register.inclusion_tag("core/menu.html")
def menu(user: User) -> dict[str, object]:
    menus = [(name, title, links_in(name, user)) for name, title in MENU_TITLES.items()]
    return {"user": user, "links": links_in(None, user), "menus": menus}


@register.filter
def sections(form: BaseForm) -> list[tuple[str, list[BoundField]]]:
    """The form's fields under its `sections`; any that those leave out come last."""
    left = {field.name: field for field in form.visible_fields()}
    grouped = [
        (title, [left.pop(name) for name in names if name in left])
        for title, names in getattr(form, "sections", ())
    ]
    return [section for section in [*grouped, ("", list(left.values()))] if section[1]]


@register.filter
def page_numbers(page: Page[Any]) -> Iterable[int | str]:
    return page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)


@register.simple_tag
def unit_rate(amount: Decimal | None, currency: str, places: int) -> str:
    """As the `money` filter, with the zeros that the rate was written with."""
    return "–" if amount is None else display.money(amount, currency, places)
