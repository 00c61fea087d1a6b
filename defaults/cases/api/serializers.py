"""What the API shows of a default. `sight` has left out whatever the user may not see."""

from rest_framework import serializers

from accounts.models import Category
from core.api.fields import Exact, Rate


class AuctionLineSerializer(serializers.Serializer):
    instrument = serializers.CharField()
    lots = serializers.IntegerField(help_text="Positive for a long position.")
    price = Exact(help_text="The winner takes the lots at it.")
    premium_usd = Exact(
        allow_null=True,
        help_text="Of options: the winner pays it beside its bid or, if negative, is paid it.",
    )


class AuctionBidSerializer(serializers.Serializer):
    bidder = serializers.CharField()
    account = serializers.CharField()
    price_usd = Exact(help_text="The bidder pays it. If negative, the bidder is paid.")
    at = serializers.DateTimeField()


class AuctionSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="auction.pk")
    default = serializers.IntegerField(source="auction.case_id")
    category = serializers.ChoiceField(Category.choices, source="auction.category")
    state = serializers.CharField(help_text="bidding, closed, awarded or cancelled.")
    closes_at = serializers.DateTimeField(source="auction.closes_at")
    lines = AuctionLineSerializer(many=True)
    bids = AuctionBidSerializer(
        many=True, help_text="A member's own. For staff, all of them once it has closed."
    )
    bid_count = serializers.IntegerField(allow_null=True, help_text="For staff.")
    winner = AuctionBidSerializer(allow_null=True, help_text="If it is among `bids`.")
    note = serializers.CharField()


class PlacedBidSerializer(serializers.Serializer):
    auction = AuctionSerializer()
    warnings = serializers.ListField(child=serializers.CharField())


class DefaultStepSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField(source="label")
    progress = serializers.CharField(help_text="done, next or later.")
    note = serializers.CharField()
    actions = serializers.ListField(
        child=serializers.CharField(), help_text="The routes under the default that are open now."
    )


class DefaultPositionSerializer(serializers.Serializer):
    account = serializers.CharField()
    category = serializers.ChoiceField(Category.choices, source="account.category")
    instrument = serializers.CharField()
    lots = serializers.IntegerField(source="net")


class DefaultAssetSerializer(serializers.Serializer):
    asset = serializers.CharField()
    amount = Rate()


class DefaultPoolSerializer(serializers.Serializer):
    category = serializers.ChoiceField(Category.choices)
    unpaid_usd = Exact()
    frozen_usd = Exact(help_text="Pay-outs that are held back.")
    cash_usd = Exact(help_text="USD collateral.")
    other_assets = DefaultAssetSerializer(many=True)


class PortedCollateralSerializer(DefaultAssetSerializer):
    category = serializers.ChoiceField(Category.choices)
    margin_usd = Exact()


class PortSerializer(serializers.Serializer):
    day = serializers.DateField()
    trading_member = serializers.CharField(source="trader")
    account = serializers.CharField(allow_null=True, help_text="Null for a whole trading member.")
    destination = serializers.CharField(allow_null=True)
    clearing_member = serializers.CharField(source="to")
    collateral = PortedCollateralSerializer(many=True)


class DefaultReceiptSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    category = serializers.ChoiceField(Category.choices)
    asset = serializers.CharField(help_text="What was sold. Empty for a recovery.")
    amount = Rate(allow_null=True)
    amount_usd = Exact()
    bank_reference = serializers.CharField()
    is_undone = serializers.BooleanField()


class DefaultLossSerializer(serializers.Serializer):
    round = serializers.IntegerField(source="round_id")
    category = serializers.ChoiceField(Category.choices)
    unpaid_usd = Exact()
    withheld_usd = Exact()


class DefaultPartSerializer(serializers.Serializer):
    layer = serializers.CharField()
    member = serializers.CharField(allow_null=True, help_text="None for the clearing house.")
    category = serializers.CharField(help_text="Only for collateral.")
    available_usd = Exact()
    used_usd = Exact(help_text="Negative for what was given back.")


class DefaultShareSerializer(DefaultPartSerializer):
    round = serializers.IntegerField(source="round_id")
    day = serializers.DateField(source="round.day")


class DefaultItemSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    status = serializers.CharField()


class DefaultSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    member = serializers.CharField()
    day = serializers.DateField()
    declared_at = serializers.DateTimeField(source="at")
    state = serializers.CharField(source="latest_state", help_text="open, closed or withdrawn.")


class DefaultDetailSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="case.pk")
    member = serializers.CharField(source="case.member")
    day = serializers.DateField(source="case.day")
    declared_at = serializers.DateTimeField(source="case.at")
    state = serializers.CharField(help_text="open, closed or withdrawn.")
    reason = serializers.CharField()
    claim_usd = Exact(allow_null=True, help_text="What others have borne, and not got back.")
    needs_reopening = serializers.BooleanField()
    steps = DefaultStepSerializer(many=True)
    requests = DefaultItemSerializer(many=True, help_text="Those that await somebody.")
    pools = DefaultPoolSerializer(many=True)
    positions = DefaultPositionSerializer(many=True)
    ports = PortSerializer(many=True)
    auctions = AuctionSerializer(many=True)
    receipts = DefaultReceiptSerializer(many=True)
    outlook = DefaultPartSerializer(many=True, help_text="Who would bear what is unpaid now.")
    losses = DefaultLossSerializer(many=True)
    shares = DefaultShareSerializer(many=True)
    dues = DefaultItemSerializer(many=True, help_text="Assessments, recoveries and the surplus.")
