from collections.abc import Sequence
from dataclasses import asdict
from http import HTTPStatus
from typing import Any

from django.core.files.base import ContentFile
from django.db.models import QuerySet
from rest_framework.parsers import MultiPartParser

from approvals.reading import Grid
from approvals.services import Signatory
from clearing.models import Move
from clearing.moves.api import serializers
from clearing.moves.files import MOST_MEGABYTES, read_allocations
from clearing.moves.history import MoveFilters, moves_for
from clearing.moves.lines import Line, PortfolioLine, PositionLine, TradeLine
from clearing.moves.services import Result, ask_for_moves, member_for, preview_moves
from core.api.endpoints import List, Write
from core.api.inputs import NO_FIELD
from core.api.limits import JsonParser
from core.permissions import Permission


class Moves(List):
    """Lots that have moved between accounts, latest first."""

    permission = Permission.VIEW_MOVES
    serializer_class = serializers.MoveSerializer
    filterset_class = MoveFilters
    ordering = ("-id",)
    queryset = Move.objects.none()

    def get_queryset(self) -> QuerySet[Move]:
        return moves_for(self.user)


class _Moving(Write):
    write_permission = (Permission.ALLOCATE, Permission.LODGE_FORMS)
    line_class: type[Line]

    def lines(self, values: dict[str, Any]) -> list[Line]:
        return [self.line_class(**line) for line in values["lines"]]


class _Ask(_Moving):
    output_class = serializers.MovesResultSerializer
    success_status = HTTPStatus.CREATED

    def perform(self, values: dict[str, Any]) -> Result:
        return ask_for_moves(
            member=member_for(self.user, values["member"]),
            lines=self.lines(values),
            signatory=Signatory(values["signatory"], values["designation"]),
            user=self.user,
            now=self.now,
        )


class _Preview(_Moving):
    output_class = serializers.MovesPreviewSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        return self.preview(values["member"], self.lines(values), [])

    def preview(self, member: str, lines: Sequence[Line], notes: list[str]) -> dict[str, Any]:
        owner = member_for(self.user, member)
        shown = preview_moves(member=owner, lines=lines, user=self.user, now=self.now)
        return {
            "lines": [asdict(line) for line in shown.lines],
            "at_once": shown.at_once,
            "effect": Grid.of(shown.effect),
            "objections": shown.objections,
            "notes": notes,
        }


class GiveUp(_Ask):
    """Give up or split today's trades: within the member at once, and to others by form 16.4."""

    input_class, line_class = serializers.GiveUpSerializer, TradeLine
    narrowed_by = ("lines.quantity",)


class GiveUpPreview(_Preview):
    """What these give-ups would do. It changes nothing."""

    input_class, line_class = serializers.GiveUpSerializer, TradeLine
    narrowed_by = ("lines.quantity",)


class GiveUpFile(_Preview):
    """What a file of give-ups would do. It changes nothing: send its `lines` to `give-ups/`.

    Rows that have been moved or lodged already today are left out.
    """

    parser_classes = (MultiPartParser, JsonParser)
    input_class = serializers.GiveUpFileSerializer
    most_file_bytes = MOST_MEGABYTES * 2**20

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        read = read_allocations(values.get("file") or ContentFile(values["text"].encode(), "text"))
        read = read.new_for(member_for(self.user, values["member"]))
        with read.placing_faults():
            return self.preview(values["member"], read.lines, read.notes)


class PositionTransfer(_Ask):
    """Lodge form 16.5, to move carried lots. Futures go at the previous settlement price."""

    input_class, line_class = serializers.PositionTransferSerializer, PositionLine


class PositionTransferPreview(_Preview):
    """What these position transfers would do. It changes nothing."""

    input_class, line_class = serializers.PositionTransferSerializer, PositionLine


class PortfolioTransfer(_Ask):
    """Lodge form 16.6, to move all that an account holds."""

    input_class, line_class = serializers.PortfolioTransferSerializer, PortfolioLine
    narrowed_by = NO_FIELD


class PortfolioTransferPreview(_Preview):
    """What these portfolio transfers would do. It changes nothing."""

    input_class, line_class = serializers.PortfolioTransferSerializer, PortfolioLine
    narrowed_by = NO_FIELD
