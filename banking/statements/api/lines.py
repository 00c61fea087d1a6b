from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from banking.statements.filters import LineFilters, StatementFilters
from banking.statements.models import BankLine, BankStatement
from banking.statements.reading import statements_for, with_matches
from banking.statements.suggestions import Suggester
from core.api.endpoints import Detail, Endpoint, List
from core.api.fields import Exact
from core.permissions import Permission


class BankStatementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    format = serializers.CharField()
    name = serializers.CharField()
    account = serializers.CharField()
    opening_day = serializers.DateField(allow_null=True)
    opening_usd = Exact(allow_null=True)
    closing_day = serializers.DateField(allow_null=True)
    closing_usd = Exact(allow_null=True)
    lines = serializers.IntegerField()
    file_name = serializers.CharField()
    loaded_at = serializers.DateTimeField()
    loaded_by = serializers.CharField()
    is_standing = serializers.BooleanField(help_text="False once it is unloaded.")


class BankStatements(List):
    """The bank's statements, notifications and tables, the newest first. Upload them as `bank`."""

    permission = Permission.VIEW_HOUSE
    queryset = BankStatement.objects.none()
    serializer_class = BankStatementSerializer
    filterset_class = StatementFilters
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[BankStatement]:
        return statements_for(self.user)


class BankMatchSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    line = serializers.IntegerField(source="line_id")
    kind = serializers.CharField(help_text="due, deposit, record, return, charges, interest or own")
    amount_usd = Exact()
    description = serializers.CharField()
    due = serializers.CharField(source="payment.due.reference", allow_null=True)
    is_automatic = serializers.BooleanField()
    is_standing = serializers.BooleanField()
    undoes = serializers.IntegerField(source="undoes_id", allow_null=True)
    reason = serializers.CharField()
    at = serializers.DateTimeField()
    actor = serializers.CharField()


class BankLineSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField()
    value_date = serializers.DateField()
    amount_usd = Exact(help_text="Money out is negative.")
    suspense_usd = Exact()
    bank_reference = serializers.CharField()
    text = serializers.CharField()
    party = serializers.CharField()
    party_account = serializers.CharField()
    is_reversal = serializers.BooleanField()
    is_opening = serializers.BooleanField(help_text="The balance before the first statement.")
    is_confirmed = serializers.BooleanField(help_text="A closing balance includes it.")
    is_standing = serializers.BooleanField(help_text="False once it is unloaded.")
    matches = BankMatchSerializer(many=True)


class BankSuggestionSerializer(serializers.Serializer):
    action = serializers.CharField(help_text="The route under the line that does it.")
    values = serializers.DictField(child=serializers.CharField(), help_text="To send there.")
    description = serializers.CharField()
    reasons = serializers.ListField(child=serializers.CharField())


class SuggestedBankLineSerializer(BankLineSerializer):
    suggestions = BankSuggestionSerializer(many=True)


class OfLines(Endpoint):
    queryset = BankLine.objects.none()

    def get_queryset(self) -> QuerySet[BankLine]:
        return with_matches(BankLine.objects.visible_to(self.user))


class BankLines(OfLines, List):
    """What the bank has booked, the newest first. `state=waiting` gives those in suspense."""

    permission = Permission.VIEW_HOUSE
    serializer_class = BankLineSerializer
    filterset_class = LineFilters
    ordering = ("-id",)


class OneBankLine(OfLines, Detail):
    """One line, with its matches and what the rest of it may be."""

    permission = Permission.VIEW_HOUSE
    serializer_class = SuggestedBankLineSerializer

    def get_object(self) -> Any:
        line = super().get_object()
        line.suggestions = Suggester().of(line)
        return line
