"""Requests of every kind. Each kind is lodged at a route of its own."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from approvals import services
from approvals.api.serializers import RequestDetailSerializer, RequestSerializer
from approvals.filters import RequestFilters, WaitingFilters
from approvals.models import SEEING_REQUESTS, Request
from approvals.reading import Action, Reading, requests_for
from approvals.web.request import pdf_of
from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.errors import ErrorSerializer
from core.api.fields import Code, Exact
from core.refusals import Forbidden


class Requests(List):
    """Every request in the user's sight, latest first."""

    permission = SEEING_REQUESTS
    serializer_class = RequestSerializer
    filterset_class: type[WaitingFilters] = RequestFilters
    ordering: tuple[str, ...] = ("-id",)
    queryset = Request.objects.none()

    def get_queryset(self) -> QuerySet[Request]:
        return requests_for(self.user)


class Waiting(Requests):
    """A staff user's queue, or a member's inbox, oldest first."""

    filterset_class = WaitingFilters
    ordering = ("id",)

    def get_queryset(self) -> QuerySet[Request]:
        return super().get_queryset().filter(pk__in=Request.objects.awaiting(self.user))


class _OneRequest(Endpoint):
    def get_object(self) -> Request:
        return get_object_or_404(requests_for(self.user), pk=self.kwargs["id"])


class RequestDetail(_OneRequest, Detail):
    """One request, with its lines, its trail, and what approval would change."""

    permission = SEEING_REQUESTS
    serializer_class = RequestDetailSerializer


class RequestPdf(RequestDetail):
    """The request as a form to print."""

    @extend_schema(
        responses={
            (200, "application/pdf"): OpenApiTypes.BINARY,
            **dict.fromkeys((401, 403, 404, 429), ErrorSerializer),
        }
    )
    def get(self, request: Any, **kwargs: Any) -> Any:
        return pdf_of(Reading(self.get_object(), self.user))

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        # A client that accepts only PDF still gets its errors as JSON.
        return super().perform_content_negotiation(request, force=True)


class RequestReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=services.MOST_REASON_CHARACTERS)


class RequestNoteSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=services.MOST_REASON_CHARACTERS, allow_blank=True, default=""
    )


class RequestApprovalSerializer(RequestNoteSerializer):
    override = serializers.BooleanField(
        default=False, help_text="Go ahead in spite of the objections. It needs a reason."
    )


class RequestAnswersSerializer(serializers.Serializer):
    account = Code(required=False, help_text="For a wholesale trade: that of the member's side.")
    limit_usd = Exact(required=False, help_text="For a change of clearer: the new margin limit.")
    to_accounts = serializers.ListField(
        child=Code(), required=False, help_text="Each line's receiving account, if not as asked."
    )


class _Step(_OneRequest, Write):
    write_permission = SEEING_REQUESTS
    output_class = RequestDetailSerializer
    step: Action

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        if self.step not in Reading(self.get_object(), self.user).allowed:
            raise Forbidden

    def take(self, request: Request, values: dict[str, Any]) -> None:
        raise NotImplementedError

    def perform(self, values: dict[str, Any]) -> Request:
        request = self.get_object()
        self.take(request, values)
        return request


class Accept(_Step):
    """The other member agrees, and the request goes to staff."""

    step = Action.ACCEPT
    input_class = RequestAnswersSerializer
    limited_by = {"limit_usd": ("limit",), "to_accounts": ()}

    def take(self, request: Request, values: dict[str, Any]) -> None:
        services.accept(request=request, user=self.user, now=self.now, answers=values)


class Decline(_Step):
    """The other member turns it down."""

    step = Action.DECLINE
    input_class = RequestReasonSerializer

    def take(self, request: Request, values: dict[str, Any]) -> None:
        services.decline(request=request, user=self.user, now=self.now, **values)


class Withdraw(_Step):
    """The member that asked takes it back."""

    step = Action.WITHDRAW
    input_class = RequestNoteSerializer

    def take(self, request: Request, values: dict[str, Any]) -> None:
        services.withdraw(request=request, user=self.user, now=self.now, **values)


class Approve(_Step):
    """Staff carry it out. Everything is checked again."""

    step = Action.APPROVE
    input_class = RequestApprovalSerializer

    def take(self, request: Request, values: dict[str, Any]) -> None:
        services.approve(request=request, user=self.user, now=self.now, **values)


class Reject(_Step):
    """Staff turn it down."""

    step = Action.REJECT
    input_class = RequestReasonSerializer

    def take(self, request: Request, values: dict[str, Any]) -> None:
        services.reject(request=request, user=self.user, now=self.now, **values)
