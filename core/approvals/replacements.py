"""What a file replaces, gathered while it is imported on trial, for its second person to read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext_lazy as _

from core.approvals.descriptions import Change, Description

MOST_LINES = 200


@dataclass
class Replacements:
    listed: list[Change] = field(default_factory=list)
    unlisted: int = 0

    @property
    def lines(self) -> list[Change]:
        rest = Change(_("Further changes, not listed here"), new=self.unlisted)
        return [*self.listed, rest] if self.unlisted else self.listed


_gathered: ContextVar[Replacements | None] = ContextVar("replacements", default=None)


@contextmanager
def gathering() -> Iterator[Replacements]:
    found = Replacements()
    token = _gathered.set(found)
    try:
        yield found
    finally:
        _gathered.reset(token)


def note_replacement(describe: Callable[..., Description], /, **arguments: object) -> None:
    """Call it before the write. Guarded services do so by themselves; bulk writers must.

    `describe` runs only while gathering, and only its lines that alter an old value are kept.
    """
    if (found := _gathered.get()) is None:
        return
    if len(found.listed) >= MOST_LINES:
        found.unlisted += 1
        return
    description = describe(**arguments)
    name = description.name or str(description.subject)
    found.listed += [
        replace(change, label=[name, change.label])
        for change in description.changes
        if change.old not in (None, "", change.new)
    ]
