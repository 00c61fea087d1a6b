from typing import Any

from django.db.models import QuerySet, Sum
from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from accounts.models import JournalEntry, LedgerAccount, Posting
from banking.books import reading
from banking.books.filters import PostingFilters
from core.api.endpoints import Detail, List
from core.api.fields import Exact
from core.permissions import Permission

_SIGN = "Positive when owed to the account's holder."
_PAGE = "The address of the cause's page, if it has one."


class LedgerAccountSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    code = serializers.CharField()
    clearing_member = serializers.CharField(allow_null=True)
    category = serializers.CharField(allow_blank=True)
    purpose = serializers.CharField(allow_blank=True, help_text="Empty for cash.")
    balance_usd = Exact(help_text=_SIGN)


class LedgerAccounts(List):
    """The ledger's accounts, with all that is posted to each. A member gets its own."""

    permission = Permission.VIEW_COLLATERAL
    queryset = LedgerAccount.objects.none()
    serializer_class = LedgerAccountSerializer
    filter_backends = ()
    ordering = ("id",)

    def get_queryset(self) -> QuerySet[LedgerAccount]:
        visible = LedgerAccount.objects.visible_to(self.user).select_related("clearing_member")
        return visible.annotate(balance_usd=Sum("postings__amount_usd", default=reading.ZERO))


class AccountEntrySerializer(serializers.Serializer):
    entry = serializers.IntegerField(source="entry_id")
    day = serializers.DateField(source="book_day")
    value_date = serializers.DateField(source="entry.value_date")
    kind = serializers.CharField(source="entry.kind")
    cause = serializers.CharField(source="entry.cause_text", allow_blank=True)
    cause_page = serializers.CharField(source="entry.cause_url", allow_blank=True, help_text=_PAGE)
    amount_usd = Exact(help_text=_SIGN)
    balance_usd = Exact(help_text="After this entry.")


class AccountEntries(List):
    """An account's entries, the latest first."""

    permission = Permission.VIEW_COLLATERAL
    queryset = Posting.objects.none().with_book_day()
    serializer_class = AccountEntrySerializer
    filterset_class = PostingFilters
    ordering = reading.LATEST_FIRST

    def get_queryset(self) -> QuerySet[Posting]:
        visible = LedgerAccount.objects.visible_to(self.user)
        account = get_object_or_404(visible, pk=self.kwargs["pk"])
        return reading.postings_visible_to(self.user).filter(account=account)

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return reading.with_balances(super().paginate_queryset(queryset) or ())


class EntryLegSerializer(serializers.Serializer):
    account = serializers.CharField()
    account_id = serializers.IntegerField()
    amount_usd = Exact(help_text=_SIGN)


class JournalEntrySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField(source="book_day")
    value_date = serializers.DateField()
    kind = serializers.CharField()
    cause = serializers.CharField(source="cause_text", allow_blank=True)
    cause_page = serializers.CharField(source="cause_url", allow_blank=True, help_text=_PAGE)
    legs = EntryLegSerializer(many=True)


class OneEntry(Detail):
    """An entry. A member gets only its own legs."""

    permission = Permission.VIEW_COLLATERAL
    queryset = JournalEntry.objects.none()
    serializer_class = JournalEntrySerializer

    def get_queryset(self) -> QuerySet[JournalEntry]:
        return reading.entries_visible_to(self.user)

    def get_object(self) -> Any:
        entry = super().get_object()
        entry.legs = reading.legs_of(entry, self.user)
        return entry


class AccountBalanceSerializer(serializers.Serializer):
    account = serializers.CharField(source="code")
    account_id = serializers.IntegerField(source="account.pk")
    opening_usd = Exact()
    change_usd = Exact()
    balance_usd = Exact(help_text=_SIGN)


class TrialBalanceSerializer(serializers.Serializer):
    day = serializers.DateField()
    is_final = serializers.BooleanField(help_text="Whether the day is settled.")
    balances = AccountBalanceSerializer(many=True)
    total_usd = Exact(help_text="Zero, except for a member.")


class TrialBalance(Detail):
    """Each account's balance at the end of a day. A member gets its own."""

    permission = Permission.VIEW_COLLATERAL
    serializer_class = TrialBalanceSerializer

    def get_object(self) -> dict[str, Any]:
        if (day := self.kwargs["day"]) < reading.earliest_day(self.user):
            raise Http404
        balances = reading.trial_balance(day, LedgerAccount.objects.visible_to(self.user))
        return {
            "day": day,
            "is_final": reading.is_final(day),
            "balances": balances,
            "total_usd": sum((each.balance_usd for each in balances), reading.ZERO),
        }
