from rest_framework import serializers

from core.api.fields import RowSerializer, StrictSerializer
from core.models import Event


class ChangedFieldSerializer(StrictSerializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    old = serializers.JSONField(allow_null=True, help_text="As stored. Null for a secret.")
    new = serializers.JSONField(allow_null=True)
    old_text = serializers.CharField(help_text="In the reader's language and format.")
    new_text = serializers.CharField()


class ChangedRowSerializer(StrictSerializer):
    action = serializers.CharField(help_text="`added`, `changed` or `deleted`.")
    type = serializers.CharField()
    id = serializers.IntegerField()
    name = serializers.CharField(allow_blank=True)
    values = ChangedFieldSerializer(source="fields", many=True)


class LogEntrySerializer(RowSerializer[Event]):
    record_type = serializers.CharField(source="subject_type")
    record_id = serializers.IntegerField(source="subject_id")
    record_name = serializers.CharField(allow_null=True, help_text="Null once it is deleted.")
    text = serializers.CharField(source="__str__")
    values = serializers.DictField()
    changes = ChangedRowSerializer(source="rows", many=True)
    position = serializers.IntegerField(allow_null=True, help_text="Its place in the hash chain.")

    class Meta:
        model = Event
        fields = [
            *("id", "recorded_at", "by", "record_type", "record_id", "record_name"),
            *("code", "values", "text", "changes", "position", "digest"),
        ]
