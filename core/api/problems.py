"""Any refusal as a flat list of fields and messages."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import exceptions
from rest_framework.settings import api_settings

from core.errors import messages_by_field
from core.steps import Forbidden

BAD_INPUT = (Forbidden, ValidationError, exceptions.ValidationError)


class Problem(NamedTuple):
    field: str  # such as `events[2].amount`; empty for the request as a whole
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


def _flatten(detail: Any, path: str) -> Iterator[Problem]:
    if isinstance(detail, Mapping):
        for key, inner in detail.items():
            if key in (NON_FIELD_ERRORS, api_settings.NON_FIELD_ERRORS_KEY):
                yield from _flatten(inner, path)
            elif isinstance(key, int):
                yield from _flatten(inner, f"{path}[{key}]")
            else:
                yield from _flatten(inner, f"{path}.{key}" if path else key)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else f"{path}[{index}]")
    else:
        yield Problem(path, str(detail))


def problems(error: Forbidden | ValidationError | exceptions.ValidationError) -> list[Problem]:
    if isinstance(error, exceptions.ValidationError):
        return list(_flatten(error.detail, ""))
    return list(_flatten(messages_by_field(error), ""))
