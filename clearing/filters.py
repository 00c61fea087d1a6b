"""The filters that the pages and the API share."""

from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.lookups import Exact
from django_filters import FilterSet

from accounts.categories import category_of_day
from accounts.models import Account, Category
from clearing.lookups import IsAmong
from clearing.models import Movement, Trade
from clearing.moves.lines import Side
from clearing.unloaded import LATE, Among
from contracts.models import Instrument
from core.web.filters import Choice, Search

_CONTRACTS = {
    "futures": Q(underlying=None),
    "options": ~Q(underlying=None),
    "calls": Q(right=Instrument.Right.CALL),
    "puts": Q(right=Instrument.Right.PUT),
}


class _AccountSearch(Search):
    def filter(self, queryset: Any, value: Any) -> QuerySet:
        if not value:
            return queryset
        return queryset.of_accounts(super().filter(Account.objects.all(), value))


class _InstrumentSearch(Search):
    def filter(self, queryset: QuerySet, value: Any) -> QuerySet:
        if not value:
            return queryset
        return queryset.filter(
            IsAmong("instrument", super().filter(Instrument.objects.all(), value))
        )


class _ReferenceSearch(Search):
    """IDs are stored in capitals, so their index can serve a search in any case."""

    def filter(self, queryset: QuerySet, value: Any) -> QuerySet:
        return super().filter(queryset, value and value.upper())


class HeldFilters(FilterSet):
    member = _AccountSearch("TM", "member__code", lookup="exact")
    account = _AccountSearch("Account", "code", "name")
    instrument = _InstrumentSearch("Instrument", "name")
    category = Choice("Category", "account__category", Category.choices, method="of_category")
    contract = Choice(
        "Contract",
        "instrument",
        [(each, each.title()) for each in _CONTRACTS],
        method="of_contract",
    )

    def of_contract(self, rows: QuerySet, name: str, contract: str) -> QuerySet:
        return rows.filter(IsAmong("instrument", Instrument.objects.filter(_CONTRACTS[contract])))

    def of_category(self, rows: QuerySet, name: str, category: str) -> QuerySet:
        return rows.filter(Exact(category_of_day(), category))


class _ByReference(FilterSet):
    trade_id = _ReferenceSearch("Trade ID", "trade__reference", lookup="startswith")


class SideFilters(_ByReference, HeldFilters):
    side = Choice("Side", "lots", [(s.value, s.title()) for s in Side], method="of_side")
    kind = Choice("Kind", "kind", [(k.label, k.words) for k in Trade.Kind], method="of_kind")
    late = Choice("Loaded", "trade", [("yes", "Late"), ("no", "In time")], method="if_late")

    def if_late(self, sides: QuerySet[Movement], name: str, late: str) -> QuerySet[Movement]:
        return sides.filter(Among(LATE, "trade") if late == "yes" else ~Among(LATE, "trade"))

    def of_side(self, sides: QuerySet[Movement], name: str, side: str) -> QuerySet[Movement]:
        return sides.filter(lots__gt=0) if side == Side.BUY else sides.filter(lots__lt=0)

    def of_kind(self, sides: QuerySet[Movement], name: str, kind: str) -> QuerySet[Movement]:
        return sides.filter(trade__kind=Trade.Kind[kind.upper()])


class OpenPositionFilters(HeldFilters):
    category = Choice("Category", "account__category", Category.choices)
    direction = Choice(
        "Net", "net", [("long", "Long"), ("short", "Short"), ("flat", "Flat")], method="held"
    )

    def held(self, positions: QuerySet, name: str, direction: str) -> QuerySet:
        lookup = {"long": "net__gt", "short": "net__lt", "flat": "net"}[direction]
        return positions.filter(**{lookup: 0})
