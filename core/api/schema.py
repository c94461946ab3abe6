"""What the OpenAPI schema says of every route."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

from core.api import versions
from core.api.proposals import AwaitsApprovalSerializer

_ERRORS = {
    "400": "The request is malformed, or the contract's rules forbid it.",
    "401": "No valid token.",
    "403": "The token's user lacks the role.",
    "404": "Not found in the user's organisation.",
    "409": "It conflicts with an earlier call or with other records.",
    "413": "The request is too large.",
    "415": "The body has the wrong content type.",
    "429": "Too many calls; see Retry-After.",
}
_IF_MATCH = {
    "in": "header",
    "name": versions.HEADER,
    "schema": {"type": "string"},
    "description": "The ETag of your last GET of the record. If it has changed, nothing is saved.",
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
            if self.method != "GET" and "/calculations/" not in self.path:
                operation["responses"].setdefault("202", self._awaits_approval())
            if self.method in ("PATCH", "DELETE") and "{id}" in self.path:
                operation["parameters"].append(_IF_MATCH)
                description = "The record has changed since the ETag in If-Match was read."
                operation["responses"]["412"] = {"description": description, "content": content}
        return operation

    def _awaits_approval(self) -> dict[str, object]:
        schema = self.resolve_serializer(AwaitsApprovalSerializer, "response").ref
        return {
            "description": "Where the change needs a second person: it now waits for them.",
            "content": {"application/json": {"schema": schema}},
        }


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "core.api.tokens.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
