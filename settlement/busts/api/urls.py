from django.urls import path

from settlement.busts.api import busts, interventions, ranges, steps

urlpatterns = [
    path("busts/", busts.Busts.as_view()),
    path("busts/preview/", busts.PreviewBust.as_view()),
    path("busts/waiting/", busts.WaitingBusts.as_view()),
    path("busts/<int:pk>/", busts.OneBust.as_view()),
    path("busts/<int:pk>/file/<slug:extension>/", busts.BustForm.as_view()),
    path("busts/<int:pk>/set-reference/", steps.SetReference.as_view()),
    path("busts/<int:pk>/include-other-leg/", steps.IncludeOtherLeg.as_view()),
    path("busts/<int:pk>/verify/", steps.Verify.as_view()),
    path("busts/<int:pk>/reject/", steps.Reject.as_view()),
    path("busts/<int:pk>/waive-fee/", steps.WaiveFee.as_view()),
    path("busts/<int:pk>/ask-for-documents/", steps.AskForDocuments.as_view()),
    path("busts/<int:pk>/agree/", steps.Agree.as_view()),
    path("busts/<int:pk>/decline/", steps.Decline.as_view()),
    path("busts/<int:pk>/documents/", steps.SendDocument.as_view()),
    path("busts/<int:pk>/documents/<int:document>/", busts.BustDocument.as_view()),
    path("bust-ranges/", ranges.BustRanges.as_view()),
    path("interventions/cancel-trades/", interventions.CancelTrades.as_view()),
    path("interventions/insert-trade/", interventions.InsertTrade.as_view()),
    path("interventions/cancel-order/", interventions.CancelOrder.as_view()),
    path("interventions/direct-withdrawal/", interventions.DirectWithdrawal.as_view()),
    path("interventions/insert-order/", interventions.InsertOrder.as_view()),
]
