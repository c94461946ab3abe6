from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.request import Request

from core.api.fields import MonthField


class FirstDayField(MonthField):
    """`2022-06`, read as the month's first day, which is how a month is stored."""

    def to_internal_value(self, data: Any) -> date:  # type: ignore[override]
        return super().to_internal_value(data).first_day


class CurrencyField(serializers.RegexField):
    def __init__(self, **kwargs: Any) -> None:
        messages: dict[str, Any] = {"invalid": _("Use three letters, such as EUR.")}
        super().__init__(r"^[A-Za-z]{3}$", error_messages=messages, **kwargs)

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).upper()


def asked(request: Request, serializer: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    """The query, validated. It is no HTML form, so a flag left out is not taken for false."""
    given = {name: text for name, text in request.query_params.items() if text}
    query = serializer(data=given, context={"request": request})
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)
