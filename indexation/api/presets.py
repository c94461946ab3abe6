from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ScopedViewSet
from core.api.fields import OwnRowField, RowSerializer, StrictSerializer
from indexation import services
from indexation.models import Clause, SavedPreset
from indexation.selectors.presets import preset_words


class SavedPresetSerializer(RowSerializer[SavedPreset]):
    key = serializers.CharField(help_text="What a clause takes as its `preset`.")
    series = serializers.CharField(source="series_code")
    terms = serializers.DictField(source="stored_terms")
    plain_words = serializers.SerializerMethodField()

    class Meta:
        model = SavedPreset
        fields = [
            "id",
            "key",
            "name",
            "kind",
            "series",
            "terms",
            "from_current_rates",
            "plain_words",
        ]
        validators: list[Any] = []

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_plain_words(self, preset: SavedPreset) -> list[str]:
        return preset_words(preset)


class PresetNameSerializer(StrictSerializer):
    name = serializers.CharField(max_length=100)


class NewPresetSerializer(PresetNameSerializer):
    clause = OwnRowField[Clause](queryset=Clause.objects.all(), help_text="Whose terms it copies.")


class SavedPresetViewSet(ScopedViewSet[SavedPreset]):
    """The organisation's own presets for price clauses."""

    queryset = SavedPreset.objects.all()
    serializer_class = SavedPresetSerializer

    @extend_schema(request=NewPresetSerializer, responses={201: SavedPresetSerializer})
    def create(self, request: Request) -> Response:
        return self.shown(
            services.save_preset(by=self.user, **self.valid(NewPresetSerializer)), 201
        )

    @extend_schema(request=PresetNameSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        preset, fields = self.get_object(), self.valid(PresetNameSerializer)
        return self.shown(services.rename_preset(preset=preset, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_preset(preset=self.get_object(), by=self.user)
        return Response(status=204)
