from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import Endpoint, List, Write
from core.files.spec import ReadOptions
from core.permissions import Needed
from novate.office import held_files, mappings
from novate.office.api.uploads import CheckUpload, ReadingSerializer
from novate.office.models import LONGEST_MAPPING_NAME, SavedMapping
from novate.office.upload_kinds import ANY_UPLOAD, UPLOAD_KINDS


class NewMappingSerializer(ReadingSerializer):
    kind = serializers.ChoiceField(list(UPLOAD_KINDS))
    name = serializers.CharField(max_length=LONGEST_MAPPING_NAME)


class MappingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    name = serializers.CharField()
    options = ReadingSerializer()
    saved_by = serializers.CharField()
    saved_at = serializers.DateTimeField()


class SurveySerializer(serializers.Serializer):
    titles = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="The first few.",
    )
    map = serializers.ListField(child=serializers.CharField(), help_text="Suggested for a check.")


class MappingEndpoint(Endpoint):
    permission: Needed = ANY_UPLOAD
    write_permission: Needed = ANY_UPLOAD
    queryset: QuerySet = SavedMapping.objects.none()
    serializer_class: type[serializers.Serializer] = MappingSerializer
    output_class: type[serializers.Serializer] = MappingSerializer

    def get_queryset(self) -> QuerySet[SavedMapping]:
        return mappings.mappings_visible_to(self.user)


class Mappings(MappingEndpoint, List, Write):
    """Saved ways to read other people's layouts. A POST saves one, or replaces its namesake."""

    ordering = ("kind", "name", "id")
    input_class = NewMappingSerializer

    def perform(self, values: dict[str, Any]) -> SavedMapping:
        kind, name = values.pop("kind"), values.pop("name")
        return mappings.save_mapping(
            kind=kind, name=name, options=ReadOptions(**values), user=self.user, now=self.now
        )


class ForgetMapping(MappingEndpoint, Write):
    """Forget a saved mapping. Files that were loaded with it stay as they are."""

    def perform(self, values: dict[str, Any]) -> SavedMapping:
        mapping = self.get_object()
        mappings.forget_mapping(mapping=mapping, stamp=self.stamp())
        return mapping


class SuggestMapping(CheckUpload):
    """A file's titles and first rows, and which of our columns they may be. Stores nothing."""

    output_class = SurveySerializer
    success_status = HTTPStatus.OK

    def perform(self, values: dict[str, Any]) -> Any:
        found = held_files.survey_of(held_files.received(**self.sent(values)), self.user)
        suggested = [f"{title}={name}" for name, title in found.suggested.items()]
        return {"titles": found.titles, "rows": found.rows, "map": suggested}
