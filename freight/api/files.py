from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers

from core.api.fields import StrictSerializer

A_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


class FormatQuerySerializer(StrictSerializer):
    format = serializers.ChoiceField(["pdf", "xlsx"], default="pdf")
