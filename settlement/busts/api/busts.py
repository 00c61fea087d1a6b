from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from core.api.endpoints import Detail, Endpoint, File, List, Write
from core.api.errors import ErrorSerializer
from core.api.fields import Code, Instant
from core.permissions import Needed, Permission
from settlement.busts import asking, controlled, documents
from settlement.busts.api.serializers import (
    BustDetailSerializer,
    BustPreviewSerializer,
    BustSerializer,
)
from settlement.busts.models import Bust, Document
from settlement.busts.printing import pdf_of
from settlement.busts.reading import BustFilters, Case, busts_for


class BustTradesSerializer(serializers.Serializer):
    trade_ids = serializers.ListField(child=Code(), min_length=1, max_length=asking.MOST_TRADES)
    member = Code(required=False, help_text="For staff, who lodge a form that came on paper.")
    received_at = Instant(required=False, help_text="For staff. It is now unless given.")


class BustRequestSerializer(BustTradesSerializer):
    reason = serializers.CharField(max_length=2_000)
    client_address = serializers.CharField(max_length=300, required=False)
    signatory = serializers.CharField(max_length=200, required=False)
    designation = serializers.CharField(max_length=200, required=False)


class BustEndpoint(Endpoint):
    permission: Needed = Permission.VIEW_BUSTS
    queryset: QuerySet = Bust.objects.none()
    output_class: type[serializers.Serializer] = BustDetailSerializer

    def get_queryset(self) -> QuerySet[Bust]:
        return busts_for(self.user)


class _BustList(BustEndpoint, List):
    serializer_class = BustSerializer
    filterset_class = BustFilters
    ordering = ("-id",)


class Busts(_BustList, Write):
    """Requests to bust trades, latest first. A POST lodges form TB1."""

    write_permission = asking.ASKING
    input_class = BustRequestSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.REQUEST_BUST

    def perform(self, values: dict[str, Any]) -> Bust:
        bust = self.act(**values)
        return self.get_queryset().get(pk=bust.pk)


class WaitingBusts(_BustList):
    """Those that you have to verify, to answer or to send documents for."""

    def get_queryset(self) -> QuerySet[Bust]:
        return super().get_queryset().filter(pk__in=Bust.objects.awaiting(self.user))


class PreviewBust(Write):
    """Each trade against its ranges, with the fee and any refusal. It changes nothing."""

    write_permission = asking.ASKING
    input_class = BustTradesSerializer
    output_class = BustPreviewSerializer

    def perform(self, values: dict[str, Any]) -> asking.Review:
        return asking.review(**values, user=self.user, now=self.now)


class OneBust(BustEndpoint, Detail):
    """The other side sees only its own trades, and not the form."""

    serializer_class = BustDetailSerializer


class BustForm(BustEndpoint, File):
    """Form TB1, to print."""

    extensions = ("pdf",)

    def file(self, extension: str) -> FileResponse:
        case = Case(get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"]), self.user)
        if not case.sees_asker:
            raise Http404
        return pdf_of(case)


class BustDocument(OneBust):
    """A document as it was sent. It is for staff, its sender and the sender's clearer."""

    @extend_schema(
        responses={
            **{(200, kind): OpenApiTypes.BINARY for kind, _ in documents.TYPES.values()},
            **dict.fromkeys((401, 403, 404, 429), ErrorSerializer),
        }
    )
    def get(self, request: Any, **kwargs: Any) -> Any:
        sent = Document.objects.visible_to(self.user).filter(bust=kwargs["pk"])
        return documents.as_download(get_object_or_404(sent, pk=kwargs["document"]))

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)
