from collections.abc import Mapping
from datetime import datetime

from django.utils import timezone

from core.sentences import sentence


class Fault(Exception):
    """Why a publisher gave no usable answer: a sentence's code and values, worded on display."""

    def __init__(self, name: str, **values: str | int) -> None:
        super().__init__(name, values)
        self.code = f"series.fault.{name}"
        self.values = {
            key: _printable(value) if isinstance(value, str) else value
            for key, value in values.items()
        }

    def __str__(self) -> str:
        return sentence(self.code, self.values)


class PassingFault(Fault):
    """Worth trying again after a pause."""

    retry_after = 0  # the seconds that the publisher asked for

    @property
    def is_silence(self) -> bool:
        return self.code == "series.fault.timeout"


class Postponed(Fault):
    """The publisher asked for a longer wait than a pull sits out."""

    def __init__(self, until: datetime) -> None:
        super().__init__("postponed", text=f"{timezone.localtime(until):%Y-%m-%d %H:%M}")
        self.until = until


class Offline(Fault):
    """No connection could be made. It is not tried again before the next pull."""

    def __init__(self) -> None:
        super().__init__("offline")


class Ambiguous(Fault):
    """The selection fits several series. `choices` has each open dimension's codes and labels."""

    def __init__(self, choices: Mapping[str, Mapping[str, str]]) -> None:
        examples = (f"{name}={'|'.join(list(codes)[:8])}" for name, codes in choices.items())
        super().__init__("ambiguous", text="; ".join(examples))
        self.choices = choices


def _printable(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text[:300]).split())
