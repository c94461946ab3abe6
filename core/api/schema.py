"""What the OpenAPI schema says of every route."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

_ERRORS = {
    "400": "The request is malformed, or the contract's rules forbid it.",
    "401": "No valid token.",
    "403": "The token's user lacks the role.",
    "404": "Not found in the user's organisation.",
    "409": "It conflicts with an earlier call or with other records.",
    "415": "The body has the wrong content type.",
    "429": "Too many calls; see Retry-After.",
}


class FieldProblemSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    message = serializers.CharField()


class ProblemSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    fields = FieldProblemSerializer(many=True)  # type: ignore[assignment]


class ErrorSerializer(serializers.Serializer[Any]):
    error = ProblemSerializer()


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            schema = self.resolve_serializer(ErrorSerializer, "response").ref
            for status, description in _ERRORS.items():
                content = {"application/json": {"schema": schema}}
                answer = {"description": description, "content": content}
                operation["responses"].setdefault(status, answer)
        return operation


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "core.api.tokens.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
