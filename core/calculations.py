"""Stateless calculations. A domain app adds its kinds in a `calculations` module."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from core.api.fields import StrictSerializer
from core.api.problems import BAD_INPUT, problems
from core.models import Organisation
from core.registry import Registry
from core.steps import as_json


@dataclass(frozen=True)
class Calculation:
    """`run` gets the validated request, and whose own series it may read beside the official."""

    request: type[StrictSerializer]
    result: type[StrictSerializer]  # describes the result in the API's schema
    run: Callable[[Mapping[str, Any], Organisation | None], Mapping[str, object]]

    def answer(self, body: Any, organisation: Organisation | None) -> Any:
        """The result of one request, or the results of a list of them, as JSON data."""
        if not isinstance(body, list):
            return self._one(body, organisation)
        results = []
        for index, request in enumerate(body):
            try:
                results.append(self._one(request, organisation))
            except BAD_INPUT as error:
                raise exceptions.ValidationError(
                    {f"[{index}].{field}".rstrip("."): [text] for field, text in problems(error)}
                ) from error
        return results

    def _one(self, body: Any, organisation: Organisation | None) -> Any:
        if not isinstance(body, dict):
            raise ValidationError(_("A request must be a JSON object."))
        request = self.request(data=body)
        request.is_valid(raise_exception=True)
        return as_json(self.run(request.validated_data, organisation))


CALCULATIONS: Registry[Calculation] = Registry("calculations")


def read_json(content: bytes) -> Any:
    """Numbers go straight to Decimal. The bytes may be UTF-8 or UTF-16, with or without a mark."""
    try:
        return json.loads(content, parse_float=Decimal, parse_constant=str)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise ValidationError(_("This is not valid JSON: %(why)s") % {"why": error}) from None
