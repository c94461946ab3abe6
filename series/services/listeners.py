"""How the apps above learn of new figures: each adds a function in its `hooks/listeners.py`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.figures import Figure
from core.jobs.runs import figures_arrived
from core.registry import Registry
from series.models import Series


@dataclass(frozen=True, slots=True)
class Revision:
    earlier: tuple[Figure, ...]  # every earlier version, with its id
    figure: Figure | None  # None: the figure was withdrawn


@dataclass(frozen=True, slots=True)
class Change:
    series: Series
    added: tuple[Figure, ...] = ()
    revisions: tuple[Revision, ...] = ()
    dated: tuple[Figure, ...] = ()  # stored before; only the publication day is new

    def __bool__(self) -> bool:
        return bool(self.added or self.revisions or self.dated)


# Called inside the transaction that stores the figures, so long work is queued as a job.
LISTENERS: Registry[Callable[[Sequence[Change]], None]] = Registry("hooks.listeners")


def announce(changes: Sequence[Change]) -> None:
    if real := [change for change in changes if change]:
        for listener in LISTENERS.values():
            listener(real)
        figures_arrived()
