from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import Detail, Endpoint, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from core.refusals import Forbidden
from defaults.cases import bidding, controlled
from defaults.cases.api.cases import Asking, DefaultReasonSerializer
from defaults.cases.api.serializers import AuctionSerializer, PlacedBidSerializer
from defaults.cases.models import Auction
from defaults.cases.sight import AuctionSight


class NewBidSerializer(serializers.Serializer):
    account = Code(
        required=False, help_text="A house account, like 1002/H1. The last bid's, unless given."
    )
    price_usd = Exact(help_text="For all of it. The bidder pays it or, if negative, is paid.")


class AwardSerializer(serializers.Serializer):
    beyond_limits = serializers.BooleanField(
        default=False, help_text="Award it even if the best bidder goes over a limit."
    )


class _OfAuction(Endpoint):
    def get_queryset(self) -> QuerySet[Auction]:
        return Auction.objects.visible_to(self.user)

    def auction(self) -> Auction:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def sight(self) -> AuctionSight:
        return AuctionSight(self.auction(), self.user, self.now)

    def subject(self) -> dict[str, Any]:
        return {"auction": self.auction()}


class OneAuction(_OfAuction, Detail):
    """What is offered, and the bids that the user may see."""

    permission = Permission.VIEW_COLLATERAL
    serializer_class = AuctionSerializer

    def get_object(self) -> Any:
        return self.sight()


class _Bidder(_OfAuction, Write):
    write_permission = Permission.JOIN_DEFAULTS

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        if not bidding.can_bid(self.user):
            raise Forbidden


class PlaceBid(_Bidder):
    """Bid, or replace one's bid, until the auction closes."""

    input_class = NewBidSerializer
    output_class = PlacedBidSerializer

    def perform(self, values: dict[str, Any]) -> Any:
        done = bidding.bid(auction=self.auction(), user=self.user, now=self.now, **values)
        return {"auction": self.sight(), "warnings": done.notes}


class WithdrawBid(_Bidder):
    """Take one's bid back, until the auction closes."""

    output_class = AuctionSerializer

    def perform(self, values: dict[str, Any]) -> Any:
        bidding.take_back(auction=self.auction(), user=self.user, now=self.now)
        return self.sight()


class Award(_OfAuction, Asking):
    """Give the positions to the highest bid that still fits, and of equal ones the first."""

    input_class = AwardSerializer
    controlled = controlled.AWARD


class Cancel(_OfAuction, Asking):
    """Leave the positions where they are."""

    input_class = DefaultReasonSerializer
    controlled = controlled.CANCEL_AUCTION
