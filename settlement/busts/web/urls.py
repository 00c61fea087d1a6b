from django.urls import path

from core.web.menu import Place, Section
from settlement.busts.web import asking, bust, interventions, lists

urlpatterns = [
    path("busts/", lists.BustsPage.as_view(menu=Place(Section.TRADING, 60)), name="busts"),
    path("busts/new/", asking.NewBustPage.as_view(), name="new-bust"),
    path("busts/<int:pk>/", bust.BustPage.as_view(), name="bust"),
    path("busts/<int:pk>/pdf/", bust.BustPdf.as_view(), name="bust-pdf"),
    path(
        "busts/<int:pk>/documents/<int:document>/",
        bust.DocumentFile.as_view(),
        name="bust-document",
    ),
    path(
        "bust-ranges/",
        lists.RangesPage.as_view(menu=Place(Section.REFERENCE, 50)),
        name="bust-ranges",
    ),
    path("bust-ranges/set/", lists.RangePage.as_view(), name="set-bust-range"),
    *(
        path(f"busts/{name}/", page.as_view(), name=f"exchange-{name}")
        for name, page in {
            "cancel-trades": interventions.CancelTradesPage,
            "insert-trade": interventions.InsertTradePage,
            "cancel-order": interventions.CancelOrderPage,
            "direct-withdrawal": interventions.DirectWithdrawalPage,
            "insert-order": interventions.InsertOrderPage,
        }.items()
    ),
]
