from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import Category
from banking.payouts import controlled
from banking.payouts.filters import BankAccountFilters
from banking.payouts.models import LONGEST_NAME, BankAccount
from core.api.endpoints import List, Write
from core.api.fields import Code
from core.permissions import Permission


class BankAccountSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    clearing_member = serializers.CharField(allow_null=True, help_text="Null for the house.")
    category = serializers.CharField(allow_blank=True)
    iban = serializers.CharField()
    bic = serializers.CharField(allow_blank=True)
    name = serializers.CharField()
    is_in_force = serializers.BooleanField()
    entered_at = serializers.DateTimeField()
    entered_by = serializers.CharField()


class NewBankAccountSerializer(serializers.Serializer):
    clearing_member = Code(required=False, help_text="Leave out both for the house's own.")
    category = serializers.ChoiceField(Category.choices, required=False)
    iban = serializers.CharField(max_length=60)
    bic = serializers.CharField(max_length=20, required=False, allow_blank=True)
    name = serializers.CharField(max_length=LONGEST_NAME)


class BankAccounts(List, Write):
    """Bank accounts, replaced ones too. A change always takes a second person."""

    permission = Permission.VIEW_COLLATERAL
    write_permission = Permission.APPROVE_COLLATERAL
    queryset = BankAccount.objects.none()
    serializer_class = output_class = BankAccountSerializer
    input_class = NewBankAccountSerializer
    filterset_class = BankAccountFilters
    ordering = ("-id",)
    controlled = controlled.SET_BANK_ACCOUNT
    narrowed_by = ("clearing_member", "category")

    def get_queryset(self) -> QuerySet[BankAccount]:
        visible = BankAccount.objects.visible_to(self.user)
        return visible.with_standing().select_related("clearing_member")

    def perform(self, values: dict[str, Any]) -> BankAccount:
        self.act(**values)
        same = self.get_queryset().filter(
            clearing_member__code=values.get("clearing_member"), category=values.get("category", "")
        )
        return same.latest("id")
