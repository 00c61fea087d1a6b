from typing import Any

from django.http import Http404
from rest_framework import serializers

from contracts.days import current_day
from core.api.endpoints import Detail
from core.api.fields import Exact
from core.permissions import Permission
from matching.api.market import PriceLevelSerializer
from matching.desk import chains
from matching.market_data import market_status


class ChainLineSerializer(serializers.Serializer):
    instrument = serializers.CharField(source="quote.instrument.name")
    state = serializers.CharField(source="quote.state", allow_null=True)
    bid = PriceLevelSerializer(source="quote.bid", allow_null=True)
    offer = PriceLevelSerializer(source="quote.offer", allow_null=True)
    last = Exact(source="quote.last", allow_null=True)
    previous = Exact(source="quote.previous", allow_null=True, help_text="The reference price.")
    volume = serializers.IntegerField(source="quote.volume")
    open_interest = serializers.IntegerField(source="quote.open_interest")
    implied_volatility = Exact(
        allow_null=True, help_text="In percent, from the middle of the bid and the offer."
    )
    volatility = Exact(allow_null=True, help_text="In percent: the one in force for margin.")
    model_price = Exact(allow_null=True, help_text="At the volatility in force.")
    delta = Exact(allow_null=True, help_text="At the implied volatility, else the one in force.")


class ChainStrikeSerializer(serializers.Serializer):
    strike = Exact()
    is_at_the_money = serializers.BooleanField()
    call = ChainLineSerializer(allow_null=True)
    put = ChainLineSerializer(allow_null=True)


class OptionChainSerializer(serializers.Serializer):
    name = serializers.CharField(source="month.name")
    is_live = serializers.BooleanField(help_text="False while the worker is down.")
    months = serializers.ListField(child=serializers.CharField(), help_text="The option's chains.")
    future = serializers.CharField(source="month.future.name")
    future_price = Exact(allow_null=True)
    future_basis = serializers.CharField(
        help_text="`middle` of its bid and offer, else the basis of its mark, else `base_price`."
    )
    days_left = serializers.IntegerField()
    strikes = ChainStrikeSerializer(many=True)


class OptionChain(Detail):
    """One month's calls and puts by strike.

    Name it like DINRO-20161228, or by its future. An option's symbol gives its nearest month.
    """

    permission = Permission.VIEW_MARKET
    serializer_class = OptionChainSerializer

    def get_object(self) -> dict[str, Any]:
        months = chains.months_on(day := current_day())
        month = chains.month_named(months, self.kwargs["name"].upper())
        if day is None or month is None:
            raise Http404
        return vars(chains.chain_of(self.user, month, day)) | {
            "months": [each.name for each in months if each.symbol == month.symbol],
            "is_live": market_status().is_running,
        }
