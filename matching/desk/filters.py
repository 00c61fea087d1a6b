"""The filters that the trading pages and the API share."""

from django.db.models import QuerySet
from django_filters import CharFilter, DateFilter, FilterSet

from core.web.filters import Choice, Search
from core.web.forms import DayField
from matching.models import Order
from matching.models.settings import Level

SIDES = [(side.name.lower(), side.label) for side in Order.Side]
WORKING = "working"


class _Day(DateFilter):
    field_class = DayField


class _Side(Choice):
    def filter(self, queryset: QuerySet, value: str) -> QuerySet:
        return super().filter(queryset, value and Order.Side[value.upper()])


class OrderFilters(FilterSet):
    member = Search("TM", "account__member__code", lookup="exact")
    trader = Search("Trader", "user__code")
    account = Search("Account", "account__code")
    instrument = Search("Instrument", "instrument__name")
    side = _Side("Side", "side", SIDES)
    status = Choice("Status", "status", [(WORKING, "Working"), *Order.Status.choices], method="has")
    day = _Day("day", label="Entered on")
    client_order_id = CharFilter(label="Client order ID", max_length=64)

    def has(self, orders: QuerySet, name: str, status: str) -> QuerySet:
        return orders.filter(open_lots__gt=0) if status == WORKING else orders.filter(status=status)


class FillFilters(FilterSet):
    """For flagged trades too."""

    trade_id = Search("Trade ID", "trade__reference", lookup="istartswith")
    member = Search("TM", "order__account__member__code", lookup="exact")
    account = Search("Account", "order__account__code")
    instrument = Search("Instrument", "trade__instrument__name", "order__instrument__name")
    side = _Side("Side", "side", SIDES)
    day = _Day("trade__day", label="Day")


class TradeBookFilters(FillFilters):
    trader = Search("Trader", "order__user__code")


class InstrumentFilters(FilterSet):
    instrument = Search("Instrument", "name")


class LimitFilters(FilterSet):
    product = Search("Product", "product__symbol")
    level = Choice("Level", "level", Level.choices)
    owner = Search("Owner", "member__code", "user__code")
