from django.urls import path

from defaults.cases.api import auctions, cases

_STEPS = {
    "withdraw": cases.Withdraw,
    "apply-collateral": cases.ApplyDefaultersCollateral,
    "port": cases.OfferPort,
    "close-out": cases.CloseOut,
    "auction": cases.OpenAuction,
    "sell": cases.Sell,
    "waterfall": cases.ApplyWaterfall,
    "refill": cases.CallRefill,
    "close": cases.Close,
    "reopen": cases.Reopen,
    "recovery": cases.RecordRecovery,
}

urlpatterns = [
    path("defaults/", cases.Defaults.as_view(), name="defaults"),
    path("defaults/declare/", cases.Declare.as_view(), name="declare-default"),
    path("defaults/<int:pk>/", cases.OneDefault.as_view(), name="default"),
    *(
        path(f"defaults/<int:pk>/{name}/", step.as_view(), name=f"default-{name}")
        for name, step in _STEPS.items()
    ),
    path(
        "defaults/<int:pk>/receipts/<int:number>/undo/",
        cases.UndoReceipt.as_view(),
        name="undo-receipt",
    ),
    path("auctions/<int:pk>/", auctions.OneAuction.as_view(), name="auction"),
    path("auctions/<int:pk>/bid/", auctions.PlaceBid.as_view(), name="bid"),
    path("auctions/<int:pk>/withdraw-bid/", auctions.WithdrawBid.as_view(), name="withdraw-bid"),
    path("auctions/<int:pk>/award/", auctions.Award.as_view(), name="award-auction"),
    path("auctions/<int:pk>/cancel/", auctions.Cancel.as_view(), name="cancel-auction"),
]
