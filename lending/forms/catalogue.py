"""The actions on a facility: one for each event, and the payoff."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.term_fields.labels import translated
from lending.forms import changes, guarantees, money  # noqa: F401  (they register their forms)
from lending.forms.entry import EntryForm, form_for
from lending.models import EventStatus, Facility
from lending.rules.events import EVENT_TYPES, Event, Guarantee
from lending.rules.replay import Outcome
from lending.rules.terms import Product


@dataclass(frozen=True)
class Action:
    form: type[EntryForm]
    lead: StrOrPromise
    products: tuple[Product, ...] = tuple(Product)
    is_likely: Callable[[Outcome], object] = lambda now: False
    needs_guarantee: bool = False
    needs_another_facility: bool = False
    needs_empty_book: bool = False
    title: StrOrPromise = ""
    place: int = Event.place_in_menu


_PAYOFF = Action(
    money.PayoffForm,
    _("Record the payment of all that is owed, which ends the facility."),
    title=_("Payoff"),
    place=800,
)


def _entering(kind: type[Event]) -> Action:
    return Action(
        form_for(kind),
        translated(kind.summary),
        tuple(product for product in kind.products if product not in kind.not_offered_for),
        lambda now: kind.is_likely(now.position, now.terms),
        needs_guarantee=kind.needs_guarantee,
        needs_another_facility=kind.goes_to_another_facility,
        needs_empty_book=kind.opens_the_book,
        title=translated(kind.label),
        place=kind.place_in_menu,
    )


def actions() -> dict[str, Action]:
    """By the name in their address, in the order of the menu."""
    found = {name: _entering(kind) for name, kind in EVENT_TYPES.items()} | {"payoff": _PAYOFF}
    return dict(sorted(found.items(), key=lambda named: named[1].place))


def offered(facility: Facility) -> dict[str, Action]:
    booked = facility.events.filter(status=EventStatus.BOOKED, reverses=None)
    types = set(booked.order_by().values_list("type", flat=True).distinct())
    has_another = facility.customer.facilities.exclude(pk=facility.pk).exists()
    return {
        name: action
        for name, action in actions().items()
        if facility.product in action.products
        and (Guarantee.type in types or not action.needs_guarantee)
        and (has_another or not action.needs_another_facility)
        and not (types and action.needs_empty_book)
    }


def __getattr__(name: str) -> type[EntryForm]:
    """Gives each event's form a name to be imported by, such as `WaiverForm`."""
    for kind in EVENT_TYPES.values():
        if name == f"{kind.__name__}Form":
            return form_for(kind)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
