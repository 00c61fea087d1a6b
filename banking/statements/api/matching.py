from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import Category
from banking.statements import controlled
from banking.statements.api.lines import BankMatchSerializer, OfLines
from banking.statements.models import Match
from banking.statements.services import find_due, find_line, find_record
from core.api.endpoints import Write
from core.api.fields import Exact
from core.permissions import Permission

_LARGEST_ID = 2**31 - 1


class _Part(serializers.Serializer):
    amount_usd = Exact(required=False, help_text="Without a sign. As much as fits unless given.")


class _MatchLine(OfLines, Write):
    write_permission = Permission.APPROVE_COLLATERAL
    output_class = BankMatchSerializer
    success_status = HTTPStatus.CREATED

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values

    def perform(self, values: dict[str, Any]) -> Match:
        return self.act(line=self.get_object(), **self.arguments(values))


class LinePaymentSerializer(_Part):
    due = serializers.CharField(max_length=100, help_text="Its reference.")


class PayFromLine(_MatchLine):
    """Pay a due with a line that waits in suspense."""

    input_class = LinePaymentSerializer
    controlled = controlled.PAY
    narrowed_by = ("amount_usd",)

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"due": find_due(values["due"])}


class LineDepositSerializer(_Part):
    clearing_member = serializers.CharField(max_length=20)
    category = serializers.ChoiceField(Category.choices)


class DepositFromLine(_MatchLine):
    """Credit a line that waits in suspense as USD collateral."""

    input_class = LineDepositSerializer
    controlled = controlled.DEPOSIT
    narrowed_by = ("amount_usd",)


class LineTieSerializer(_Part):
    record = serializers.IntegerField(
        min_value=1, max_value=_LARGEST_ID, help_text="As the reconciliation gives it."
    )


class TieLine(_MatchLine):
    """Tie a line to money that was recorded by hand. Nobody is credited again."""

    input_class = LineTieSerializer
    controlled = controlled.TIE
    narrowed_by = ("amount_usd",)

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"record": find_record(values["record"])}


class LineBookingSerializer(_Part):
    kind = serializers.CharField(max_length=20, help_text="charges, interest or own")
    reason = serializers.CharField(max_length=500)


class BookLine(_MatchLine):
    """Book a line as bank charges, interest, or the house's own money."""

    input_class = LineBookingSerializer
    controlled = controlled.BOOK
    narrowed_by = ("amount_usd",)


class MatchUndoingSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class LineReturnSerializer(MatchUndoingSerializer):
    other_line = serializers.IntegerField(min_value=1, max_value=_LARGEST_ID)
    unwind = serializers.BooleanField(required=False, help_text="Undo what the other line paid.")


class ReturnLine(_MatchLine):
    """Set a line against the one that brought or took the same money."""

    input_class = LineReturnSerializer
    controlled = controlled.RETURN

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"other_line": find_line(values["other_line"])}


class UndoMatch(Write):
    """Undo a wrong match. Its amount goes back to suspense."""

    write_permission = Permission.APPROVE_COLLATERAL
    queryset = Match.objects.none()
    input_class = MatchUndoingSerializer
    output_class = BankMatchSerializer
    controlled = controlled.UNDO

    def get_queryset(self) -> QuerySet[Match]:
        return Match.objects.visible_to(self.user)

    def perform(self, values: dict[str, Any]) -> Match:
        return self.act(match=self.get_object(), **values)
