from typing import Any

from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.views import APIView

from core.api.fields import StrictSerializer

A_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


class FormatQuerySerializer(StrictSerializer):
    format = serializers.ChoiceField(["pdf", "xlsx"], default="pdf")


class FileView(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may well send `Accept: application/pdf`."""
        return super().perform_content_negotiation(request, force=True)
