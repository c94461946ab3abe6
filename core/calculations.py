"""Stateless calculations. A domain app adds its kinds in `hooks.calculations`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from core import display
from core.api.fields import StrictSerializer
from core.api.problems import BAD_INPUT, problems
from core.models import Organisation
from core.registry import Registry
from core.steps import as_json

# A unit of work is about a millisecond of one core.
MOST_WORK = 60_000  # in one API call
_WORK_OF_A_REQUEST = 10
_ENTRIES_A_UNIT = 50

Request = Mapping[str, Any]


def _entries(value: object) -> int:
    """Of all the lists in a request."""
    if isinstance(value, Mapping):
        return sum(map(_entries, value.values()))
    return len(value) + sum(map(_entries, value)) if isinstance(value, list) else 0


@contextmanager
def _naming(index: int | None) -> Iterator[None]:
    """A refusal of one request in a list names its place."""
    try:
        yield
    except BAD_INPUT as error:
        if index is None:
            raise
        raise exceptions.ValidationError(
            {f"[{index}].{field}".rstrip("."): [text] for field, text in problems(error)}
        ) from error


def _too_much(most_work: int, fitting: int = 0) -> ValidationError:
    text = _(
        "This is more work than one call may ask for: the limit is %(most)s units, and a request "
        "takes at least %(least)s. Send it in parts, or use the calculate command, which has no "
        "limit."
    ) % {"most": display.number(most_work), "least": _WORK_OF_A_REQUEST}
    if fitting:
        text += " " + _("The list fits up to and including request number %(number)s.") % {
            "number": fitting
        }
    return ValidationError(text)


@dataclass(frozen=True)
class Calculation:
    """`run` gets the validated request, and whose own series it may read beside the official.

    `work` estimates from that request what it costs beyond the length of its lists.
    """

    request: type[StrictSerializer]
    result: type[StrictSerializer]  # describes the result in the API's schema
    run: Callable[[Request, Organisation | None], Mapping[str, object]]
    work: Callable[[Request], int] = lambda request: 0

    def answer(
        self, body: Any, organisation: Organisation | None, *, most_work: int | None = None
    ) -> Any:
        """The result of one request, or the results of a list of them, as JSON data.

        Nothing is worked out until all are read and their work is known to be within the limit.
        """
        given: list[tuple[int | None, Any]]
        given = [*enumerate(body)] if isinstance(body, list) else [(None, body)]
        if most_work is not None and len(given) * _WORK_OF_A_REQUEST > most_work:
            raise _too_much(most_work)
        requests: list[tuple[int | None, Request]] = []
        work = 0
        for index, one in given:
            with _naming(index):
                request = self._read(one)
            work += _WORK_OF_A_REQUEST + _entries(request) // _ENTRIES_A_UNIT + self.work(request)
            if most_work is not None and work > most_work:
                raise _too_much(most_work, fitting=len(requests))
            requests.append((index, request))
        results = []
        for index, request in requests:
            with _naming(index):
                results.append(as_json(self.run(request, organisation)))
        return results if isinstance(body, list) else results[0]

    def _read(self, body: Any) -> Any:
        if not isinstance(body, dict):
            raise ValidationError(_("A request must be a JSON object."))
        request = self.request(data=body)
        request.is_valid(raise_exception=True)
        return request.validated_data


CALCULATIONS: Registry[Calculation] = Registry("hooks.calculations")
