"""By-law D.5.5. Each lodges a request, which a second person approves at `requests/`."""

from http import HTTPStatus
from typing import Any

from rest_framework import serializers

from approvals.api.serializers import RequestDetailSerializer
from approvals.models import Request
from clearing.moves.lines import Side
from core.api.endpoints import Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from settlement.busts import request_kinds
from settlement.busts.asking import MOST_TRADES


class _Reasoned(serializers.Serializer):
    reason = serializers.CharField(max_length=500, help_text="Each member concerned reads it.")


class _Terms(_Reasoned):
    instrument = Code()
    quantity = serializers.IntegerField()
    price = Exact()


class ExchangeTradeCancelSerializer(_Reasoned):
    trade_ids = serializers.ListField(child=Code(), min_length=1, max_length=MOST_TRADES)


class ExchangeOrderCancelSerializer(_Reasoned):
    order = serializers.IntegerField(min_value=1, max_value=2**62)


class ExchangeTradeSerializer(_Terms):
    buyer = Code(help_text="Member and account, like 1001/H1.")
    seller = Code()


class ExchangeOrderSerializer(_Terms):
    side = serializers.RegexField(f"^({'|'.join(Side)})$")
    account = Code(help_text="Member and account, like 1001/H1.")


class _Intervene(Write):
    write_permission = Permission.MANAGE_MARKET
    output_class = RequestDetailSerializer
    success_status = HTTPStatus.CREATED
    kind: request_kinds.Intervention

    def perform(self, values: dict[str, Any]) -> Request:
        return self.kind.ask(**values, user=self.user, now=self.now)


class CancelTrades(_Intervene):
    """Ask for trades to be reversed, with no new trade. A second person approves."""

    kind, input_class = request_kinds.CancelTrades(), ExchangeTradeCancelSerializer


class InsertTrade(_Intervene):
    """Ask for a trade to be booked on the open day. A second person approves."""

    kind, input_class = request_kinds.InsertTrade(), ExchangeTradeSerializer


class CancelOrder(_Intervene):
    """Ask for a working order to be cancelled. A second person approves."""

    kind, input_class = request_kinds.CancelOrder(), ExchangeOrderCancelSerializer


class InsertOrder(_Intervene):
    """Ask for a day limit order to be entered for a member. A second person approves."""

    kind, input_class = request_kinds.InsertOrder(), ExchangeOrderSerializer


class DirectWithdrawal(_Intervene):
    """Ask for a member to be directed to withdraw a working order. A second person approves."""

    kind, input_class = request_kinds.DirectWithdrawal(), ExchangeOrderCancelSerializer
