from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.fields import RowSerializer, StrictSerializer
from core.imports import progress
from core.imports.importer import IMPORTERS
from core.imports.models import Import
from core.unreadable import read_json

MOST_ENTRIES = 500


class ImportQuestionSerializer(StrictSerializer):
    key = serializers.CharField()
    text = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField(allow_blank=True))


class ImportProblemSerializer(StrictSerializer):
    message = serializers.CharField()
    sheet = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_blank=True)


class ImportProgressSerializer(StrictSerializer):
    done = serializers.IntegerField()
    total = serializers.IntegerField(help_text="0 where it is not known.")


class ImportListedSerializer(RowSerializer[Import]):
    class Meta:
        model = Import
        fields = [
            *("id", "kind", "name", "target", "target_name", "by", "uploaded_at", "state"),
            *("rows", "added", "updated", "already_there"),
        ]


class ImportSerializer(ImportListedSerializer):
    options = serializers.DictField()
    answers = serializers.DictField(child=serializers.CharField(allow_blank=True))
    questions = ImportQuestionSerializer(many=True)
    problems = ImportProblemSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
    tables = serializers.ListField(
        child=serializers.DictField(), help_text="Each table's column mapping and first rows."
    )
    progress = serializers.SerializerMethodField()
    needs_second_person = serializers.BooleanField(
        help_text="`confirm` will answer 202 with a proposal for another person to approve."
    )

    class Meta(ImportListedSerializer.Meta):
        fields = [
            *ImportListedSerializer.Meta.fields,
            *("options", "answers", "questions", "problems", "notes", "tables", "progress"),
            "needs_second_person",
        ]

    @extend_schema_field(ImportProgressSerializer)
    def get_progress(self, upload: Import) -> dict[str, int]:
        return progress.of(upload)._asdict()


class TextsField(serializers.DictField):
    """An object whose keys and values are short texts."""

    child = serializers.CharField(max_length=1000, allow_blank=True)

    def to_internal_value(self, data: Any) -> dict[str, str]:
        texts: dict[str, str] = super().to_internal_value(data)
        if len(texts) > MOST_ENTRIES:
            raise serializers.ValidationError(_("The request is too large."))
        return {self.child.run_validation(key): value for key, value in texts.items()}


class TextsAsJSONField(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        return TextsField().run_validation(read_json(text.encode()) if text else {})


class ImportUploadSerializer(StrictSerializer):
    kind = serializers.SlugField(help_text="A key from `import-kinds`.")
    file = serializers.FileField()
    target = serializers.IntegerField(
        required=False, min_value=1, max_value=10**18, help_text="For a kind that has a target."
    )
    options = TextsAsJSONField(required=False, allow_blank=True, help_text="A JSON object.")
    answers = TextsAsJSONField(required=False, allow_blank=True, help_text="A JSON object.")

    def validate_kind(self, kind: str) -> str:
        if kind not in IMPORTERS:
            text = _("“%(value)s” is not one of: %(choices)s.")
            raise serializers.ValidationError(
                text % {"value": kind, "choices": ", ".join(sorted(IMPORTERS))}
            )
        return kind


class ImportAnswersSerializer(StrictSerializer):
    answers = TextsField(required=False, help_text="Added to the earlier ones.")
    options = TextsField(required=False, help_text="In place of the earlier ones.")


class ImportColumnSerializer(StrictSerializer):
    table = serializers.CharField(allow_blank=True)
    key = serializers.CharField(help_text="Accepted as the column's heading.")
    name = serializers.CharField()
    is_required = serializers.BooleanField()
    example = serializers.CharField(allow_blank=True)
    help = serializers.CharField(allow_blank=True)


class ImportKindSerializer(StrictSerializer):
    key = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField(allow_blank=True)
    role = serializers.CharField()
    target = serializers.CharField(allow_null=True, help_text="The model that `target` names.")
    options = serializers.ListField(child=serializers.CharField())
    columns = ImportColumnSerializer(many=True)
