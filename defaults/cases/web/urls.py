from django.urls import path

from core.web.menu import Place, Section
from defaults.cases.web import auctions, cases, steps

_STEPS = {
    "withdraw": steps.WithdrawPage,
    "apply-collateral": steps.ApplyCollateralPage,
    "port": steps.PortPage,
    "close-out": steps.CloseOutPage,
    "auction": steps.OpenAuctionPage,
    "sell": steps.SellPage,
    "waterfall": steps.WaterfallPage,
    "refill": steps.RefillPage,
    "close": steps.ClosePage,
    "reopen": steps.ReopenPage,
    "recovery": steps.RecoveryPage,
}

urlpatterns = [
    path(
        "defaults/",
        cases.CasesPage.as_view(menu=Place(Section.RISK, 95, also=("/auctions/",))),
        name="defaults",
    ),
    path("defaults/declare/", steps.DeclarePage.as_view(), name="declare-default"),
    path("defaults/<int:pk>/", cases.CasePage.as_view(), name="default"),
    *(
        path(f"defaults/<int:pk>/{name}/", page.as_view(), name=f"default-{name}")
        for name, page in _STEPS.items()
    ),
    path(
        "defaults/<int:pk>/receipts/<int:number>/undo/",
        steps.UndoReceiptPage.as_view(),
        name="undo-receipt",
    ),
    path("auctions/<int:pk>/", auctions.AuctionPage.as_view(), name="auction"),
    path("auctions/<int:pk>/bid/", auctions.BidPage.as_view(), name="bid"),
    path(
        "auctions/<int:pk>/withdraw-bid/", auctions.WithdrawBidPage.as_view(), name="withdraw-bid"
    ),
    path("auctions/<int:pk>/award/", auctions.AwardPage.as_view(), name="award-auction"),
    path("auctions/<int:pk>/cancel/", auctions.CancelPage.as_view(), name="cancel-auction"),
]
