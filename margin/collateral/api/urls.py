from django.urls import path

from margin.collateral.api import collateral, dues, expiry, haircuts, taking_off

urlpatterns = [
    path("collateral/members/", collateral.Standings.as_view()),
    path("collateral/members/<slug:code>/", collateral.MemberStanding.as_view()),
    path("collateral/movements/", collateral.Movements.as_view()),
    path("collateral/movements/<int:pk>/take-off/", taking_off.TakeOff.as_view()),
    path("collateral/movements/<int:pk>/expiry/", expiry.ChangeExpiry.as_view()),
    path("collateral/deposits/", collateral.Deposits.as_view()),
    path("collateral/withdrawals/", collateral.Withdrawals.as_view()),
    path("collateral/haircuts/", haircuts.Haircuts.as_view()),
    path("collateral/haircuts/changes/", haircuts.HaircutChanges.as_view()),
    path("dues/", dues.Dues.as_view()),
    path("dues/calls/", dues.IssueCall.as_view()),
    path("dues/<int:pk>/", dues.OneDue.as_view()),
    path("dues/<int:pk>/cancel/", dues.CancelCall.as_view()),
    path("dues/<int:pk>/payments/", dues.RecordPayment.as_view()),
    path("dues/<int:pk>/apply/", dues.ApplyCollateral.as_view()),
    path("payments/", dues.Payments.as_view()),
    path("payments/batches/", dues.RecordPayments.as_view()),
    path("payments/<int:pk>/reverse/", dues.ReversePayment.as_view()),
]
