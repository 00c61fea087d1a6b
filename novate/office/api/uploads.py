from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request

from core.api.endpoints import Detail, Endpoint, Write
from core.api.errors import ErrorSerializer, TooLarge
from core.api.limits import MOST_JSON_BYTES, JsonParser
from core.api.outcomes import OutcomeSerializer
from core.controlled import Lodged
from core.files.spec import ReadOptions
from core.models import Upload
from core.permissions import Needed
from core.refusals import Forbidden
from novate.controlled import UPLOADS
from novate.office import mappings, uploads
from novate.office.models import LONGEST_MAPPING_NAME
from novate.office.upload_kinds import ANY_UPLOAD, UPLOAD_KINDS, kinds_open_to, member_code_of
from novate.office.web.uploads import file_of
from novate.unloading.kinds import LONGEST_REASON


class FileParser(parsers.MultiPartParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        # Before any of it is read. The allowance is for the other fields.
        length = parser_context["request"].headers["Content-Length"]
        if int(length) > uploads.MOST_UPLOAD_BYTES + MOST_JSON_BYTES:
            raise TooLarge(uploads.TOO_LARGE)
        return super().parse(stream, media_type, parser_context)


def _pairs(help_text: str) -> serializers.ListField:
    child = serializers.CharField(max_length=1000)
    return serializers.ListField(child=child, required=False, max_length=200, help_text=help_text)


class ReadingSerializer(serializers.Serializer):
    date_order = serializers.ChoiceField(["day-first", "month-first"], required=False)
    decimal = serializers.ChoiceField(["point", "comma"], required=False)
    encoding = serializers.CharField(required=False, max_length=40)
    sheet = serializers.CharField(required=False, max_length=200)
    map = _pairs("Each like `Their Column=ours`.")
    set = _pairs("Each like `reason=Vendor`: a value for every row.")
    alias = _pairs("Each like `CL=DWTI`: their code for a product.")
    skip = _pairs("Each like `status=cancelled`: rows to leave out.")
    only = _pairs("Each like `product=CL`: the only rows to take.")


class FileSerializer(ReadingSerializer):
    file = serializers.FileField(required=False, help_text="As multipart/form-data.")
    text = serializers.CharField(
        required=False, trim_whitespace=False, help_text="Or a small CSV file, within JSON."
    )
    mapping = serializers.CharField(
        required=False, max_length=LONGEST_MAPPING_NAME, help_text="The name of a saved one."
    )
    correct = serializers.CharField(
        required=False, max_length=LONGEST_REASON, help_text="The reason, for rows of settled days."
    )

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("file" in values) == ("text" in values):
            raise serializers.ValidationError({"file": "Give either a file or its text."})
        return values


class FindingsSerializer(OutcomeSerializer):
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="The first that add or change. Empty for trades and positions.",
    )


class UploadSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    name = serializers.CharField()
    checked_by = serializers.CharField()
    checked_at = serializers.DateTimeField()
    confirmed_at = serializers.DateTimeField(allow_null=True)
    loaded_at = serializers.DateTimeField(allow_null=True)
    request = serializers.IntegerField(
        source="request_number", allow_null=True, help_text="On which a second person decides."
    )
    findings = FindingsSerializer(help_text="What it would do or, once loaded, what it did.")


class UploadEndpoint(Endpoint):
    permission: Needed = ANY_UPLOAD
    write_permission: Needed = ANY_UPLOAD
    queryset: QuerySet = Upload.objects.none()
    serializer_class: type[serializers.Serializer] = UploadSerializer
    output_class: type[serializers.Serializer] = UploadSerializer

    def get_queryset(self) -> QuerySet[Upload]:
        return uploads.uploads_visible_to(self.user).defer("content")


@extend_schema(parameters=[OpenApiParameter("kind", str, "path", enum=list(UPLOAD_KINDS))])
class CheckUpload(UploadEndpoint, Write):
    """Check a file, and store none of its rows. Bad rows are the causes of a `bad_rows` error."""

    parser_classes = (FileParser, JsonParser)
    input_class = FileSerializer
    success_status = HTTPStatus.CREATED
    most_file_bytes = uploads.MOST_UPLOAD_BYTES

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if self.kwargs["kind"] not in UPLOAD_KINDS:
            raise Http404
        if self.kwargs["kind"] not in kinds_open_to(self.user):
            raise Forbidden

    def perform(self, values: dict[str, Any]) -> Any:
        return uploads.check_upload(**self.sent(values))

    def sent(self, values: dict[str, Any]) -> dict[str, Any]:
        kind = self.kwargs["kind"]
        if file := values.pop("file", None):
            name, content = file.name, file.read()
        else:
            name, content = f"{kind}.csv", values.pop("text").encode()
        correction = values.pop("correct", "")
        saved, options = values.pop("mapping", ""), ReadOptions(**values)
        if saved:
            code = member_code_of(self.user)
            options = mappings.with_saved(options, kind=kind, name=saved, member_code=code)
        sent = {"kind": kind, "name": name, "content": content, "options": options}
        return sent | {"user": self.user, "now": self.now, "correction": correction}


class OneUpload(UploadEndpoint, Detail):
    """A checked file, and what has become of it."""


class ConfirmUpload(UploadEndpoint, Write):
    """Load a checked file. One of users or collateral goes to a second person instead.

    So does, with a 202, any other that moves money or margin while that control is on.
    """

    controlled = UPLOADS["trades"]  # or the like for its kind

    def perform(self, values: dict[str, Any]) -> Upload | Lodged:
        upload = self.get_object()
        return uploads.confirm_upload(upload=upload, user=self.user, now=self.now) or upload


class UploadedFile(OneUpload):
    """The file as it was sent, until it is loaded."""

    @extend_schema(
        responses={
            (200, "application/octet-stream"): OpenApiTypes.BINARY,
            **dict.fromkeys((401, 403, 404, 429), ErrorSerializer),
        }
    )
    def get(self, request: Any, **kwargs: Any) -> Any:
        return file_of(self.get_object())

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)
