"""Asks several publishers at once, while only the calling thread uses the database."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# Yields a call to a publisher and is sent its future. Only those calls leave the calling thread.
Dialogue = Generator[Callable[[], Any], "Future[Any]", T]


def answer(call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> Dialogue[T]:
    """`yield from` this gives the call's result, or raises what it raised."""
    result: T = (yield partial(call, *args, **kwargs)).result()
    return result


def side_by_side(dialogues: Sequence[Dialogue[None]]) -> None:
    with ThreadPoolExecutor(len(dialogues) or 1) as pool:
        waiting: dict[Future[Any], Dialogue[None]] = {}

        def resume(dialogue: Dialogue[None], reply: "Future[Any] | None") -> None:
            try:
                call = dialogue.send(reply) if reply else next(dialogue)
            except StopIteration:
                return
            waiting[pool.submit(call)] = dialogue

        for dialogue in dialogues:
            resume(dialogue, None)
        while waiting:
            for reply in wait(waiting, return_when=FIRST_COMPLETED).done:
                resume(waiting.pop(reply), reply)
